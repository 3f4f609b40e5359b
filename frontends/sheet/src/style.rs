//! How a cell looks, as far as that tells a reader what it is.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    /// The number format, as Excel writes it. The general format is empty.
    pub format: String,
    pub is_bold: bool,
    pub indent: u8,
    /// Stands for the colour of the type. Only equality has a meaning.
    pub ink: u64,
    /// Likewise for the background, with 0 for none.
    pub fill: u64,
    pub has_line_above: bool,
    pub has_line_below: bool,
}

/// What a number format makes of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Showing {
    Number,
    Date,
    /// Hours and minutes. The number is in days.
    Time,
}

impl Style {
    pub fn showing(&self) -> Showing {
        let mut letters = self.format.chars();
        let (mut has_date, mut has_time, mut has_m) = (false, false, false);
        while let Some(letter) = letters.next() {
            match letter.to_ascii_lowercase() {
                ';' => break,
                '"' => _ = letters.find(|&it| it == '"'),
                '\\' | '_' | '*' => _ = letters.next(),
                '[' => {
                    let inner: String = letters.by_ref().take_while(|&it| it != ']').collect();
                    has_time |= inner.chars().all(|it| "hmsHMS".contains(it));
                }
                'd' | 'y' => has_date = true,
                'h' | 's' => has_time = true,
                'm' => has_m = true,
                _ => {}
            }
        }
        match () {
            () if has_date || has_m && !has_time => Showing::Date,
            () if has_time => Showing::Time,
            () => Showing::Number,
        }
    }

    /// Modellers colour the cells that are meant to be typed in.
    pub fn has_colours_of(&self, other: &Style) -> bool {
        (self.ink, self.fill) == (other.ink, other.fill)
    }

    /// Whether it stands out from `plain` as a heading or a total does.
    pub fn stands_out_from(&self, plain: &Style) -> bool {
        self.is_bold && !plain.is_bold
            || self.fill != 0 && self.fill != plain.fill
            || self.has_line_above && !plain.has_line_above
            || self.has_line_below && !plain.has_line_below
    }
}

/// The built-in currency formats show the reader's own currency, so they state none.
pub fn built_in_format(id: u32) -> &'static str {
    match id {
        9 | 10 => "0%",
        14..=17 | 22 => "yyyy-mm-dd",
        18..=21 | 45..=47 => "h:mm",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_show_dates_times_or_numbers() {
        for (format, showing) in [
            ("[$-409]mmm-yy", Showing::Date),
            ("d/m/yyyy h:mm", Showing::Date),
            ("[h]:mm", Showing::Time),
            ("mm:ss", Showing::Time),
            ("0.0\" days\";[Red]0", Showing::Number),
            ("[$USD] 0\\m", Showing::Number),
            ("General", Showing::Number),
        ] {
            assert_eq!(Style { format: format.into(), ..Style::default() }.showing(), showing);
        }
    }
}
