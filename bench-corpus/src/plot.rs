//! A log-log plot of seconds against lines, as SVG.

use std::ops::RangeInclusive;

/// The edges of the plotting area.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 370.0;
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

pub struct Series {
    pub name: String,
    /// Lines and seconds, both positive.
    pub points: Vec<(f64, f64)>,
}

/// Whole powers of ten, laid between two pixels.
struct Axis {
    decades: RangeInclusive<i32>,
    pixels: (f64, f64),
}

impl Axis {
    fn over(values: impl Iterator<Item = f64> + Clone, pixels: (f64, f64)) -> Axis {
        let decades = values.map(|value| value.log10().floor() as i32);
        let (low, high) = (decades.clone().min().unwrap_or(0), decades.max().unwrap_or(0));
        Axis { decades: low..=high + 1, pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let (low, high) = (f64::from(*self.decades.start()), f64::from(*self.decades.end()));
        let (first, last) = self.pixels;
        (first + (last - first) * (value.log10() - low) / (high - low)).round()
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        self.decades.clone().map(|decade| {
            let (value, decimals) = (10f64.powi(decade), decade.min(0).unsigned_abs() as usize);
            (self.pixel(value), format!("{value:.decimals$}"))
        })
    }
}

pub fn draw(series: &[Series]) -> String {
    let points = series.iter().flat_map(|series| &series.points);
    let across = Axis::over(points.clone().map(|point| point.0), (LEFT, RIGHT));
    let up = Axis::over(points.map(|point| point.1), (BOTTOM, TOP));
    let mut svg = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 420" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="740" height="420" fill="white"/>"#.into(),
        text((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", "lines of C"),
        format!(r#"<g transform="rotate(-90)">{}</g>"#, text(-(TOP + BOTTOM) / 2.0, 18.0, "middle", "seconds")),
    ];
    let grid = r##"stroke="#ddd""##;
    for (x, label) in across.ticks() {
        svg.extend([
            line(&[(x, TOP), (x, BOTTOM)], grid),
            text(x, BOTTOM + 18.0, "middle", &label),
        ]);
    }
    for (y, label) in up.ticks() {
        svg.extend([
            line(&[(LEFT, y), (RIGHT, y)], grid),
            text(LEFT - 6.0, y + 4.0, "end", &label),
        ]);
    }
    for (index, series) in series.iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let (dashes, fill) =
            if index < COLOURS.len() { ("none", colour) } else { ("5 3", "white") };
        let style = format!(r#"stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#);
        let mut points: Vec<_> =
            series.points.iter().map(|&(x, y)| (across.pixel(x), up.pixel(y))).collect();
        let key = TOP + 10.0 + 20.0 * index as f64;
        svg.push(line(&points, &style));
        svg.push(line(&[(RIGHT + 15.0, key), (RIGHT + 45.0, key)], &style));
        svg.push(text(RIGHT + 52.0, key + 4.0, "start", &series.name));
        points.push((RIGHT + 30.0, key));
        svg.extend(points.iter().map(|(x, y)| {
            format!(r#"<circle cx="{x}" cy="{y}" r="4" stroke="{colour}" fill="{fill}"/>"#)
        }));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn line(points: &[(f64, f64)], style: &str) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    format!(r#"<polyline points="{}" fill="none" {style}/>"#, points.join(" "))
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}
