//! The units that a `printf` or `scanf` format gives its arguments.

use std::ops::Range;

use crate::grammar::Grammar;
use crate::lexicon::{List, counts_data};
use crate::prose::{Kind, extent, tokenize};
use crate::reading::CommentReader;
use crate::{Form, Hint, NameKind, Vocabulary};

/// The unit of one argument, and where the format states it.
pub type Label = Option<(Hint, Range<usize>)>;

/// One conversion specification, such as `%-8.3f`.
struct Specification {
    range: Range<usize>,
    /// The arguments that it takes for a `*`, before its own.
    stars: usize,
    is_decimal: bool,
}

impl Vocabulary {
    /// One entry for each argument that a format takes. `source` is the string literals as they
    /// are written, with quotes and with macros such as `PRIu32`.
    pub fn labels(&self, source: &str) -> Vec<Label> {
        let text = blank_syntax(source);
        // A `scanf` format may skip fields, so that its arguments cannot be told apart.
        if text.contains("%[") || text.contains("%*[") {
            return Vec::new();
        }
        let specifications = [numbered, specifications, fields]
            .iter()
            .map(|read| read(&text))
            .find(|it| !it.is_empty());
        let specifications = specifications.unwrap_or_default();
        let gap = |index: usize| {
            let start = index.checked_sub(1).map_or(0, |before| specifications[before].range.end);
            start..specifications.get(index).map_or(text.len(), |next| next.range.start)
        };
        let is_point =
            |index: usize| index < specifications.len() && text[gap(index)].trim() == ".";
        let mut labels = Vec::new();
        for (index, specification) in specifications.iter().enumerate() {
            labels.extend(std::iter::repeat_n(None, specification.stars));
            // In `%d.%03d s` the unit is that of the whole part.
            let after = gap(index + 1 + usize::from(is_point(index + 1)));
            // The label of `%d:%02d min` is not that of the seconds, and `%d000` scales its number.
            let is_piece = is_point(index)
                || text[gap(index)].ends_with('.')
                || index > 0 && &text[gap(index)] == ":"
                || text[specification.range.end..].starts_with('0');
            let is_read = self.reads_comments && specification.is_decimal && !is_piece;
            // In "seconds %u millis %u" each word heads a number.
            let is_heading = || {
                specifications.get(index + 1).is_some_and(|next| next.is_decimal)
                    && [gap(index), after.clone()].iter().all(|it| is_lone_word(&text[it.clone()]))
                    && self.after(&text, gap(specifications.len())).is_none()
            };
            let trailing = || self.after(&text, after.clone()).filter(|_| !is_heading());
            let label = || trailing().or_else(|| self.before(&text, gap(index)));
            labels.push(is_read.then(label).flatten());
        }
        labels
    }

    /// The arguments that are printed as decimals of the one before, as in `%d.%03d`: how many
    /// arguments follow each, and its number of digits.
    pub fn decimals(&self, source: &str) -> Vec<(usize, i32)> {
        if !self.reads_comments || !source.contains(".%0") || source.contains('*') {
            return Vec::new();
        }
        let text = blank_syntax(source);
        let specifications = specifications(&text);
        let digits = |index: usize| {
            let [whole, part] = [index - 1, index].map(|at| &specifications[at]);
            let width = text[whole.range.end..part.range.end].trim_start().strip_prefix(".%0")?;
            let digits = width.chars().next()?.to_digit(10)?;
            (whole.is_decimal && part.is_decimal)
                .then_some((specifications.len() - 1 - index, digits as i32))
        };
        (1..specifications.len()).filter_map(digits).collect()
    }

    /// `%d ms`, `%dkHz` or `%d [ms]`.
    fn after(&self, text: &str, range: Range<usize>) -> Label {
        let words = &text[range.clone()].replace("%%", "% ");
        let tokens = tokenize(&self.lexicon, words);
        let reader = CommentReader { vocabulary: self, tokens: &tokens };
        let at = usize::from(reader.is_at(0, &["(", "["]));
        let reading = reader.unit(at).filter(|it| !it.is_broken && !words.starts_with('/'))?;
        let next = tokens.get(reading.end);
        // In "%d ms: %d" and "%d size=%d" the word is the next number's.
        let heads_next = next.is_some_and(|it| it.is_any(&["=", ":"]) && tokens[0].gap > 0)
            && reading.end + 1 == tokens.len()
            && range.end < text.len();
        // "%d %d hrs:mins" and "%d-%d min-max" name each field.
        let names_fields = next.is_some_and(|it| it.is_any(&[":", "-"]) && it.is_glued())
            && tokens.get(reading.end + 1).is_some_and(|it| it.kind == Kind::Word && it.is_glued());
        // The `s` of "%d s%d" heads the next number.
        let is_spaced = words.ends_with(' ') && tokens[at].text.len() == 1;
        let is_prefix = next.is_none() && range.end < text.len() && !is_spaced;
        let is_followed =
            is_prefix || next.is_some_and(|it| it.kind == Kind::Word && !it.is(List::Followers));
        if heads_next
            || names_fields
            || reading.is_weak && is_followed
            || at == 1 && !reader.is_at(reading.end, &[")", "]"])
        {
            return None;
        }
        // In a text that is all in capitals, `MW` may be milliwatts.
        if tokens[at].text.starts_with('M')
            && !counts_data(&reading.unit)
            && !tokens[at].text.contains(char::is_lowercase)
            && !text.contains(|it: char| it.is_lowercase() && !"cdiuflgsx".contains(it))
        {
            return None;
        }
        let own = extent(&tokens[at..reading.end]);
        let hint = Hint::new(reading.unit, &words[own.clone()], Form::Trailing);
        Some((
            Hint { doubtful: reading.is_weak, ..hint },
            range.start + own.start..range.start + own.end,
        ))
    }

    /// `timeout (ms): %u` or `timeout_ms=%u`.
    fn before(&self, text: &str, range: Range<usize>) -> Label {
        let start = range.start + text[range.clone()].rfind([',', ';']).map_or(0, |at| at + 1);
        let words = text[start..range.end].trim_end().strip_suffix([':', '='])?;
        let tokens = tokenize(&self.lexicon, words);
        let is_stated = |(hint, own): &(Hint, Range<usize>)| {
            matches!(hint.form, Form::Labelled | Form::Bracketed | Form::Introduced)
                && words[own.end..].trim().len() <= 1
                // The bracket of "(min: %d, max: %d)" is still open.
                && (hint.form != Form::Bracketed || words[own.end..].contains(')'))
        };
        let (hint, own) = self.stated(words, &tokens).filter(is_stated).or_else(|| {
            let name =
                words.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()?;
            let hint = self.name(name, NameKind::Variable);
            let hint = hint.filter(|it| !counts_data(&it.unit) && !it.doubtful)?;
            let end = words.trim_end().len();
            Some((hint, end - name.len()..end))
        })?;
        Some((hint, start + own.start..start + own.end))
    }
}

/// The same bytes with quotes blanked, escapes made into breaks, and `PRIu32` made into `u`.
fn blank_syntax(source: &str) -> String {
    let (mut text, mut is_inside) = (String::with_capacity(source.len()), false);
    let mut characters = source.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => {
                is_inside = !is_inside;
                text.push(' ');
            }
            '\\' if is_inside => {
                let escaped = characters.next().map_or(' ', |it| it.1);
                text.push(if escaped == 'n' { ';' } else { ' ' });
                text.extend(std::iter::repeat_n(' ', escaped.len_utf8()));
            }
            _ if is_inside => text.push(character),
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' if source[..at].ends_with("PRI") => {
                text.push(character)
            }
            // A project's own macro ends the specification that is open.
            'A'..='Z' if is_open(&text) && !is_standard_macro(&source[at..]) => text.push('d'),
            _ => text.extend(std::iter::repeat_n(' ', character.len_utf8())),
        }
    }
    text
}

fn is_lone_word(gap: &str) -> bool {
    gap.starts_with(' ') && gap.ends_with(' ') && gap.trim().chars().all(char::is_alphabetic)
}

fn is_open(text: &str) -> bool {
    text.trim_end()
        .trim_end_matches(|c: char| c.is_ascii_digit() || "-.".contains(c))
        .ends_with('%')
        && text.ends_with(' ')
}

/// Whether this is the rest of `PRIu32`, from any of its capitals on.
fn is_standard_macro(rest: &str) -> bool {
    let rest = rest.trim_start_matches(['P', 'R', 'I']);
    rest.starts_with(['d', 'i', 'u', 'x', 'X', 'o'])
}

fn specifications(text: &str) -> Vec<Specification> {
    let (mut found, mut from) = (Vec::new(), 0);
    while let Some(start) = text[from..].find('%').map(|at| from + at) {
        let is_modifier = |c: char| c.is_ascii_digit() || " -+#'.*$hlLzjtq".contains(c);
        let rest = text[start + 1..].trim_start_matches(is_modifier);
        let Some(conversion) = rest.chars().next() else { break };
        from = text.len() - rest.len() + conversion.len_utf8();
        if conversion.is_ascii_alphabetic() {
            let stars = text[start..from].matches('*').count();
            let is_decimal = "diufFeEgG".contains(conversion);
            found.push(Specification { range: start..from, stars, is_decimal });
        }
    }
    found
}

/// The `{}` and `{:.1f}` of `std::format`. Numbered or named ones may come in any order.
fn fields(text: &str) -> Vec<Specification> {
    let field = |(start, _)| {
        let inside = text.get(start + 1..)?.split_once('}')?.0;
        let is_decimal = !inside.ends_with(['x', 'X', 'b', 's', 'p', 'c']);
        let range = start..start + inside.len() + 2;
        let is_plain = (inside.is_empty() || inside.starts_with(':')) && !inside.contains('{');
        is_plain.then_some(Specification { range, stars: 0, is_decimal })
    };
    text.match_indices('{').map(field).collect::<Option<_>>().unwrap_or_default()
}

/// The `%1` and `%2` of Qt, if they stand in order and nothing else has a `%`.
fn numbered(text: &str) -> Vec<Specification> {
    let field = |(number, (start, _)): (u8, (usize, &str))| {
        let rest = text[start + 1..].strip_prefix(char::from(number))?;
        let is_width = rest.starts_with(|it: char| it.is_ascii_alphanumeric() || ".$".contains(it));
        (!is_width).then_some(Specification { range: start..start + 2, stars: 0, is_decimal: true })
    };
    (b'1'..=b'9').zip(text.match_indices('%')).map(field).collect::<Option<_>>().unwrap_or_default()
}
