//! Turns an outline into fields, and reports whatever would make a reader wrong.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use unitlint_facts::Code;
use unitlint_units::UnitTable;

use crate::description::{Array, Element, Field, Length, Shape};
use crate::outline::Line;
use crate::problems::{BAD_LENGTH, MISPLACED_TAG, MISSING_UNIT, Problems, REPEATED_NAME};
use crate::tags::{self, Tag};

const LONGEST_ARRAY: usize = 1_000_000_000;

/// `None` only after an error. A field with an error of its own is left out.
pub fn top_level(lines: &[Line], table: &UnitTable, problems: &mut Problems) -> Option<Field> {
    let text = problems.source.text.clone();
    let Some((first, others)) = lines.split_first() else {
        if problems.diagnostics.is_empty() {
            problems.error(Code::SYNTAX_ERROR, 0..0, "the description is empty");
        }
        return None;
    };
    let is_object = !first.is_item && first.children.first().is_some_and(|it| !it.is_item);
    let stray = if is_object || first.is_damaged { others.first() } else { Some(first) };
    if let Some(stray) = stray {
        let message = "a description is one object, with all its fields indented under it";
        problems.error(Code::SYNTAX_ERROR, stray.head.clone(), message);
    }
    let (scope, earlier) = Default::default();
    is_object.then(|| Validator { text: &text, table, problems, scope, earlier }.field(first))?
}

struct Validator<'a, 'p> {
    text: &'a str,
    table: &'a UnitTable,
    problems: &'a mut Problems<'p>,
    /// The objects around the current line, outermost first, each with the names in it.
    scope: Vec<(&'a str, HashSet<&'a str>)>,
    /// The fields so far, by their path with the top-level name.
    earlier: HashMap<String, EarlierField>,
}

struct EarlierField {
    name: Range<usize>,
    /// Why it cannot serve as a length, if it is known to be no integer.
    objection: Option<&'static str>,
}

impl<'a> Validator<'a, '_> {
    fn field(&mut self, line: &Line) -> Option<Field> {
        let (name, name_range) = (&self.text[line.head.clone()], line.head.clone());
        let key = self.key(self.scope.len(), name);
        if let Some(first) = self.earlier.get(&key) {
            let message = format!("`{name}` is already a field of this object");
            let mut problem = self.problems.error(REPEATED_NAME, name_range, message);
            problem.related(first.name.clone(), "first described here");
            return None;
        }
        let shape = self.shape(line);
        let objection = match shape {
            None | Some(Shape::Scalar(Element::Integer)) => None,
            Some(Shape::Scalar(_)) => Some("a quantity"),
            Some(Shape::Array(_)) => Some("an array"),
            Some(Shape::Object(_)) => Some("an object"),
        };
        self.earlier.insert(key.clone(), EarlierField { name: name_range.clone(), objection });
        let prose = tags::prose(self.text, line.text.clone());
        Some(Field { name: name.into(), path: path(&key), name_range, prose, shape: shape? })
    }

    fn shape(&mut self, line: &Line) -> Option<Shape> {
        let tags = tags::find(self.text, line.text.clone());
        let Some(first) = line.children.first() else {
            return if tags.len() > 1 {
                self.counted(&tags)
            } else {
                self.only(line).map(Shape::Scalar)
            };
        };
        if let Some(odd) = line.children.iter().find(|child| child.is_item != first.is_item) {
            let message = "named fields and `-` elements cannot stand under the same line";
            let mut problem = self.problems.error(Code::SYNTAX_ERROR, odd.head.clone(), message);
            problem.help("indent the elements further than the name of their array");
            return None;
        }
        if first.is_item { self.listed(line, &tags) } else { Some(self.object(line, &tags)) }
    }

    fn object(&mut self, line: &Line, tags: &[Tag]) -> Shape {
        let name = &self.text[line.head.clone()];
        if let Some(tag) = tags.first() {
            let message = format!("`{name}` has fields under it, so it takes no tag");
            self.problems.error(MISPLACED_TAG, tag.range(), message);
        }
        let names = line.children.iter().map(|child| &self.text[child.head.clone()]);
        self.scope.push((name, names.collect()));
        let members = line.children.iter().filter_map(|child| self.field(child)).collect();
        self.scope.pop();
        Shape::Object(members)
    }

    fn listed(&mut self, header: &Line, tags: &[Tag]) -> Option<Shape> {
        let mut elements = Vec::new();
        if !tags.is_empty() {
            elements.push(self.only(header));
        }
        for item in &header.children {
            if let Some(nested) = item.children.first() {
                let message = "an element of an array has no lines under it";
                self.problems.error(Code::SYNTAX_ERROR, nested.head.clone(), message);
            }
            match (tags.first(), tags::find(self.text, item.text.clone()).first()) {
                (None, _) => elements.push(self.only(item)),
                (Some(shared), Some(own)) => {
                    let message = "this element has a tag, but so has its array";
                    let mut problem = self.problems.error(MISPLACED_TAG, own.range(), message);
                    problem.related(shared.range(), "this tag is for every element");
                }
                (Some(_), None) => {}
            }
        }
        let items = header.children.iter().map(|item| tags::prose(self.text, item.text.clone()));
        let (length, elements) =
            (Length::Fixed(items.len()), elements.into_iter().collect::<Option<_>>()?);
        Some(Shape::Array(Array { length, elements, items: items.collect() }))
    }

    fn counted(&mut self, tags: &[Tag]) -> Option<Shape> {
        let (length, types) = (self.length(tags[0]), &tags[1..]);
        let length = length?;
        if let Some([_, extra]) = types.array_windows().find(|[tag, _]| !tag.text.contains(',')) {
            let message = "the units of an array's elements are separated by commas";
            let mut problem = self.problems.error(MISPLACED_TAG, extra.range(), message);
            problem.help("if this is prose, leave the `@` out");
            return None;
        }
        if let Length::Fixed(count) = length
            && let Some(extra) = types.get(count)
        {
            let message = format!("the length is {count}, but {} units follow it", types.len());
            let mut problem = self.problems.error(BAD_LENGTH, tags[0].range(), message);
            problem.related(extra.range(), "no element is left for this one");
            return None;
        }
        let elements: Vec<_> =
            types.iter().map(|it| it.element(self.table, self.problems)).collect();
        let elements = elements.into_iter().collect::<Option<_>>()?;
        Some(Shape::Array(Array { length, elements, items: Vec::new() }))
    }

    /// The element that a line with exactly one tag describes.
    fn only(&mut self, line: &Line) -> Option<Element> {
        let name = &self.text[line.head.clone()];
        let subject = if line.is_item { "this element".into() } else { format!("`{name}`") };
        match tags::find(self.text, line.text.clone())[..] {
            [] if line.is_damaged => {}
            [] => {
                let message = format!("{subject} has no unit");
                let mut problem = self.problems.error(MISSING_UNIT, line.head.clone(), message);
                problem.help(
                    "add a tag such as `@m`, `@1` for a plain number or `@number` for an integer",
                );
            }
            [tag] if self.is_length(tag) => {
                let message = format!("{subject} has the length `{}`, but no unit", tag.word());
                let mut problem = self.problems.error(MISSING_UNIT, tag.range(), message);
                problem.help("add the unit of the elements after the length");
            }
            [tag] => return tag.element(self.table, self.problems),
            [_, extra, ..] => {
                let message = format!("{subject} takes only one tag");
                let mut problem = self.problems.error(MISPLACED_TAG, extra.range(), message);
                problem.help("a listed array has no length tag: each `-` line is one element");
            }
        }
        None
    }

    /// Whether a lone tag is a length. One that names both a field and a unit is the unit.
    fn is_length(&self, tag: Tag) -> bool {
        let word = tag.word();
        let is_type = self.table.try_parse(word).is_some() || tag.is_integer();
        tag.is_count() || (!is_type && self.find(word).is_some())
    }

    fn length(&mut self, tag: Tag) -> Option<Length> {
        let (word, rest) = (tag.word(), tag.after_word().trim_start());
        let operand = rest.strip_prefix(['+', '-', '*', '/', '^']).map(str::trim_start);
        let mut related = None;
        let message = if operand.is_some_and(|it| it.is_empty() || it.starts_with(char::is_numeric))
            || tag.after_word().starts_with(['+', '-', '*', '/', '^'])
        {
            "a length is one number or one field, not a formula".into()
        } else if word.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            match word.parse() {
                Ok(count @ 1..=LONGEST_ARRAY) => return Some(Length::Fixed(count)),
                _ => format!("a length is a whole number from 1 to {LONGEST_ARRAY}, not `{word}`"),
            }
        } else if let Some((key, earlier)) = self.find(word) {
            let Some(kind) = earlier.objection else { return Some(Length::Field(path(key))) };
            related = Some(earlier.name.clone());
            format!("`{word}` is {kind}, but a length must be a `@number`")
        } else if self.scope.iter().any(|(_, names)| names.contains(word)) {
            format!("`{word}` is not read before this array, so it cannot be its length")
        } else {
            format!(
                "the first of several tags is a length, but no earlier field is called `{word}`"
            )
        };
        let mut problem = self.problems.error(BAD_LENGTH, tag.range(), message);
        related.map(|name| problem.related(name, "described here"));
        None
    }

    /// Looks for an earlier field in the enclosing object, then outwards.
    fn find(&self, name: &str) -> Option<(&String, &EarlierField)> {
        let mut depths = (0..=self.scope.len()).rev();
        depths.find_map(|depth| self.earlier.get_key_value(&self.key(depth, name)))
    }

    fn key(&self, depth: usize, name: &str) -> String {
        self.scope[..depth].iter().map(|it| it.0).chain([name]).collect::<Vec<_>>().join(".")
    }
}

fn path(key: &str) -> String {
    key.split_once('.').map_or("", |(_, path)| path).into()
}
