//! A C header: a struct whose fields carry their units, and functions to read and free it.

use std::collections::HashMap;

use super::names::{Members, Namespace};
use super::{comments, fill, indent, number};
use crate::description::{Array, Description, Element, Field, Length, Shape};

const TEMPLATE: &str = include_str!("../../templates/c.txt");
/// The keywords up to C23, then the lower-case macros of compilers and of common headers.
const KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue \
    default do double else enum extern false float for goto if inline int long nullptr register \
    restrict return short signed sizeof static static_assert struct switch thread_local true \
    typedef typeof typeof_unqual union unsigned void volatile while \
    complex errno i386 imaginary linux math_errhandling noreturn stderr stdin stdout unix";
/// Structs that common headers define.
const TAGS: &str = "drand48_data lconv random_data stat timespec timeval timezone tm";
/// A longer array is allocated, so that the struct still fits on a stack.
const LONGEST_IN_PLACE: usize = 1024;

struct Writer<'a> {
    /// Starts the name of each function.
    prefix: &'a str,
    members: Members<'a>,
    /// For each integer that is a length, the variable that holds its line in the data file.
    lines: HashMap<&'a str, String>,
    reads: String,
    frees: String,
}

pub fn write(description: &Description) -> String {
    let (fields, prefix) = (description.fields(), &description.root.name);
    let (mut lines, mut variables) = (HashMap::new(), Namespace::new(""));
    for field in &fields {
        if let Shape::Array(Array { length: Length::Field(path), .. }) = &field.shape {
            let variable = || variables.claim(&format!("line_of_{}", path.replace('.', "_")));
            lines.entry(path.as_str()).or_insert_with(variable);
        }
    }
    let members = Members::new(description, KEYWORDS);
    let mut writer = Writer { prefix, members, lines, reads: String::new(), frees: String::new() };
    fields.iter().for_each(|field| writer.read(field));
    fill(
        TEMPLATE,
        &[
            ("name", prefix),
            ("NAME", &prefix.to_ascii_uppercase()),
            ("tag", &Namespace::new(&format!("{KEYWORDS} {TAGS}")).claim(prefix)),
            ("comment", &comment(&comments::describe(&description.root), 0)),
            ("members", &writer.declarations(description.root.members(), 1)),
            ("reads", &writer.reads),
            ("frees", &writer.frees),
            ("last", description.last_path()),
        ],
    )
}

/// How an array is stored: in named members while its elements differ in unit, then in a C array.
struct Layout<'a> {
    named: &'a [Element],
    /// The element type of the C array, if there is one.
    rest: Option<&'a Element>,
    /// Its length, unless it is allocated.
    in_place: Option<usize>,
}

impl Layout<'_> {
    fn of(array: &Array) -> Layout<'_> {
        let count = array.elements.len();
        let named = match array.length {
            _ if array.is_uniform() => 0,
            Length::Fixed(length) if length == count => count,
            _ => count - 1,
        };
        // An integer among plain numbers is held as a double.
        let rest = array.elements[named..].iter().max_by_key(|it| **it != Element::Integer);
        let in_place = match array.length {
            Length::Fixed(length) => Some(length - named).filter(|&it| it <= LONGEST_IN_PLACE),
            Length::Field(_) => None,
        };
        Layout { named: &array.elements[..named], rest, in_place }
    }
}

impl Writer<'_> {
    fn declarations(&self, fields: &[Field], depth: usize) -> String {
        let declare = |field: &Field| {
            let (name, margin) = (self.members.name(&field.path), indent(depth));
            let nested = |inner: String| format!("{margin}struct {{\n{inner}{margin}}} {name};\n");
            let mut lines = comments::describe(field);
            let declaration = match &field.shape {
                Shape::Object(members) => nested(self.declarations(members, depth + 1)),
                Shape::Scalar(element) => member(element, name, depth),
                Shape::Array(array) => {
                    match &array.length {
                        Length::Field(path) => {
                            lines.push(format!("Its length is {}.", self.members.path(path)));
                        }
                        Length::Fixed(length) if *length > LONGEST_IN_PLACE => {
                            lines.push(format!("Its length is {length}."));
                        }
                        Length::Fixed(_) => {}
                    }
                    match Layout::of(array) {
                        layout if layout.named.is_empty() => array_members(&layout, name, depth),
                        layout => nested(array_members(&layout, "rest", depth + 1)),
                    }
                }
            };
            comment(&lines, depth) + &declaration
        };
        fields.iter().map(declare).collect()
    }

    fn read(&mut self, field: &Field) {
        match &field.shape {
            Shape::Object(_) => {}
            Shape::Scalar(element) => {
                let place = self.members.path(&field.path);
                self.reads += &format!("    out->{place} = {};\n", self.take(field, "0", element));
                if let Some(variable) = self.lines.get(&*field.path) {
                    self.reads += &format!("    const size_t {variable} = in.line;\n");
                }
            }
            Shape::Array(array) => self.read_array(field, array),
        }
    }

    fn read_array(&mut self, field: &Field, array: &Array) {
        let (prefix, layout) = (self.prefix, Layout::of(array));
        let (place, named) =
            (format!("out->{}", self.members.path(&field.path)), layout.named.len());
        let rest = if named == 0 { place.clone() } else { format!("{place}.rest") };
        let mut lines = Vec::new();
        let count = match (&array.length, layout.in_place) {
            (Length::Fixed(length), Some(_)) => length.to_string(),
            (length, _) => {
                lines.push(format!("in.count = {};", self.count(field, length)));
                lines.push(format!("{rest} = {prefix}_allocate(&in, sizeof *{rest});"));
                self.frees += &format!("    free({});\n", rest.replacen("out", "data", 1));
                "in.count".into()
            }
        };
        let has_loop =
            array.length != Length::Fixed(array.elements.len()) || layout.in_place.is_none();
        let singles = array.elements.len() - usize::from(has_loop);
        for (index, element) in array.elements[..singles].iter().enumerate() {
            let target = if index < named {
                format!("{place}.item{index}")
            } else {
                format!("{rest}[{index}]")
            };
            let guard =
                layout.in_place.map_or(format!("if (in.count > {index})\n        "), |_| "".into());
            let value = self.take(field, &(index + 1).to_string(), element);
            lines.push(format!("{guard}{target} = {value};"));
        }
        if let Some(element) = array.elements.get(singles) {
            let index = if named == 0 { "i".into() } else { format!("i - {named}") };
            lines.push(format!("for (size_t i = {singles}; i < {count}; i++)"));
            lines.push(format!("    {rest}[{index}] = {};", self.take(field, "i + 1", element)));
        }
        self.reads.extend(lines.iter().map(|line| format!("    {line}\n")));
    }

    fn count(&self, field: &Field, length: &Length) -> String {
        match length {
            Length::Fixed(length) => length.to_string(),
            Length::Field(path) => format!(
                "{}_length(&in, \"{}\", \"{path}\", out->{}, {})",
                self.prefix,
                field.path,
                self.members.path(path),
                self.lines[path.as_str()]
            ),
        }
    }

    fn take(&self, field: &Field, position: &str, element: &Element) -> String {
        let (prefix, label) = (self.prefix, &field.path);
        match element {
            Element::Integer => format!("{prefix}_integer(&in, \"{label}\", {position})"),
            _ => {
                let conversion = element.conversion().map(number).join(", ");
                format!("{prefix}_quantity(&in, \"{label}\", {position}, {conversion})")
            }
        }
    }
}

fn array_members(layout: &Layout, name: &str, depth: usize) -> String {
    let named = layout.named.iter().enumerate();
    let named = named.map(|(index, element)| member(element, &format!("item{index}"), depth));
    let declarator =
        layout.in_place.map_or(format!("*{name}"), |length| format!("{name}[{length}]"));
    named.chain(layout.rest.map(|element| member(element, &declarator, depth))).collect()
}

fn member(element: &Element, declarator: &str, depth: usize) -> String {
    let kind = if *element == Element::Integer { "long long" } else { "double" };
    let unit = comments::harmless(element.coherent());
    format!("{}{kind} {declarator}; /* unit: {unit} */\n", indent(depth))
}

fn comment(lines: &[String], depth: usize) -> String {
    let margin = indent(depth);
    match lines {
        [] => String::new(),
        _ => format!("{margin}/* {} */\n", lines.join(&format!("\n{margin} * "))),
    }
}
