//! Hover and inlay hints.

use serde_json::{Value, json};

use super::editor::Editor;
use crate::project::Project;

const HEADER: &str = "\
struct motor { double speed; /* unit: m/s */ double reach; };
struct fan { double speed; /* unit: Hz */ };
extern double total;
double travel(double speed, double time_s);
#define PAUSE 20 /* unit: ms */
";

const OTHER: &str = "\
#include \"a.h\"
double total;
double travel(double speed, double time_s) { return speed * time_s; }
void store(struct motor *m, double depth_mm) { total = depth_mm; m->reach = total * total; }
";

const MAIN: &str = "\
#include \"a.h\"
void run(struct motor *m, struct fan *f, double wait_s, double pause) {
    double way = travel(m->speed, wait_s);
    double turns = f->speed * wait_s;
    double twice = 2 * total + total;
    double t = wait_s * way;
    print(t, way, m->reach, turns, twice);
    t = way / wait_s;
    m->speed = t;
    usleep(pause);
    print(PAUSE * way);
}
";

fn project() -> Project {
    Project::new(&[("a.h", HEADER), ("b.c", OTHER), ("a.c", MAIN)])
}

/// Hovers over the character of `MAIN` that follows the `|` in `marked`.
fn hover(editor: &mut Editor, marked: &str) -> String {
    let at = MAIN.find(&marked.replace('|', "")).unwrap() + marked.find('|').unwrap();
    let (line, column) = MAIN[..at].split('\n').enumerate().last().unwrap();
    let position = json!({"position": {"line": line, "character": column.len()}});
    editor.ask("hover", "a.c", position)["contents"]["value"].as_str().unwrap_or("").into()
}

fn hints(editor: &mut Editor, name: &str, text: &str, lines: std::ops::Range<u32>) -> Vec<String> {
    let [start, end] = [lines.start, lines.end].map(|line| json!({"line": line, "character": 0}));
    let hints = editor.ask("inlayHint", name, json!({"range": {"start": start, "end": end}}));
    let labelled = |hint: &Value| {
        let [line, column] = ["line", "character"].map(|it| hint["position"][it].as_u64().unwrap());
        let before = &text.lines().nth(line as usize).unwrap()[..column as usize];
        format!("{}{}", before.rsplit(' ').next().unwrap(), hint["label"].as_str().unwrap())
    };
    hints.as_array().unwrap().iter().map(labelled).collect()
}

#[test]
fn hover_gives_the_unit_of_a_declaration_or_a_use() {
    let project = project();
    let mut editor = Editor::start(&project, json!({}));
    editor.open("a.c", MAIN);
    for (marked, heading) in [
        ("double |way", "local way: m"),
        ("print(t, w|ay", "local way: m"),
        ("double |t =", "local t: m*s"),
        ("print(|t", "local t: m*s"),
        ("m->speed = |t", "local t: m/s"),
        ("* |wait_s", "parameter wait_s: s"),
        ("double |pause", "parameter pause: us"),
        ("2 * |total", "variable total: mm"),
        ("travel(m->|speed", "field motor.speed: m/s"),
        ("m->|reach", "field motor.reach: mm^2"),
        ("|travel(m", "function travel: ('a, s) -> s*'a"),
        ("|usleep", "function usleep: (us) -> _"),
        ("|PAUSE", "constant PAUSE: ms"),
        ("|double way", ""),
    ] {
        assert_eq!(hover(&mut editor, marked).lines().next().unwrap_or(""), heading, "{marked}");
    }
    assert!(hover(&mut editor, "f->|speed").contains("field fan.speed: Hz"));
}

#[test]
fn hover_says_where_the_unit_came_from() {
    let project = project();
    let markdown = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let mut editor = Editor::start(&project, markdown);
    editor.open("a.c", MAIN);
    assert_eq!(
        hover(&mut editor, "m->|speed"),
        "```text\nfield motor.speed: m/s\n```\n- `speed` is in m/s, as declared (`a.h:1`)"
    );
    let inferred = hover(&mut editor, "double |twice");
    assert!(inferred.contains("- `depth_mm` is in mm, from its name (`b.c:4`)"), "{inferred}");
    assert!(inferred.contains("- `depth_mm` is stored in `total` (`b.c:4`)"), "{inferred}");
}

#[test]
fn hints_show_inferred_units_and_follow_edits_elsewhere() {
    let project = project();
    let refreshing = json!({"workspace": {"inlayHint": {"refreshSupport": true}}});
    let mut editor = Editor::start(&project, refreshing);
    editor.open("a.c", MAIN);
    assert_eq!(
        hints(&mut editor, "a.c", MAIN, 0..99),
        ["pause: us", "way: m", "twice: mm", "t: m*s"]
    );
    editor.requests.clear();
    editor.open("b.c", &OTHER.replace("depth_mm", "depth_ft"));
    assert_eq!(hints(&mut editor, "a.c", MAIN, 4..5), ["twice: ft"]);
    assert_eq!(editor.requests[0], "workspace/inlayHint/refresh");
}

#[test]
fn conversions_and_angles_are_named_as_they_were_meant() {
    let text = "\
double stored;
void f(double wait_ms, double size_inches, double x_deg, double y_rad, double t_s, double d_m) {
    stored = wait_ms / 1000;
    double a = wait_ms * 1000, b = size_inches * 25.4, c = x_deg * M_PI / 180, d = y_rad * 57.2958;
    double e = y_rad / t_s, g = 1 / t_s, h = d_m / t_s * 1.94384, i = d_m * 3.28084;
    double odd = d_m * 0.37, ratio = d_m / d_m;
    print(a, b, c, d, e, g, h, i, odd, ratio);
}
double finer(double wait_ms) { return wait_ms * 1000; }
";
    let project = Project::new(&[("a.c", text)]);
    let mut editor = Editor::start(&project, json!({}));
    editor.open("a.c", text);
    let expected = "stored: s, a: us, b: mm, c: rad, d: deg, e: rad/s, g: Hz, h: knot, i: ft";
    assert_eq!(hints(&mut editor, "a.c", text, 0..99).join(", "), expected);
    let listed = project.run("infer").stdout;
    for line in
        expected.split(", ").chain(["finer: (ms) -> us", "f: (ms, in, deg, rad, s, m) -> _"])
    {
        assert!(listed.contains(&format!(" {line}\n")), "{line} is not in\n{listed}");
    }
}
