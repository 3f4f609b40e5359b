//! A Python module of dataclasses, with `read(path)`.

use std::collections::HashMap;

use super::names::{Members, Namespace};
use super::{comments, fill, indent, number};
use crate::description::{Array, Description, Element, Field, Length, Quantity, Shape};

const TEMPLATE: &str = include_str!("../../templates/python.txt");
/// `mro` is an attribute of every class, which a dataclass would take for a default value.
const KEYWORDS: &str = "and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda mro nonlocal not or pass raise return try \
    while with yield";
const CLASSES: &str = "False None True ValueError I O";
const BUILTIN_TYPES: [&str; 3] = ["int", "float", "list"];
const WIDTH: usize = 88;

struct Writer<'a> {
    members: Members<'a>,
    /// The class of each object, by its path.
    classes: HashMap<&'a str, String>,
    /// How to reach the built-in types, when a field hides one of them.
    builtins: &'static str,
}

pub fn write(description: &Description) -> String {
    let fields = description.fields();
    let objects: Vec<_> = fields.iter().filter(|field| !field.members().is_empty()).collect();
    let mut names = Namespace::new(CLASSES);
    let hides_type = fields[1..].iter().any(|field| BUILTIN_TYPES.contains(&&*field.name));
    let writer = Writer {
        members: Members::new(description, KEYWORDS),
        classes: objects.iter().map(|it| (&*it.path, names.claim(&camel_case(&it.name)))).collect(),
        builtins: if hides_type { "_builtins." } else { "" },
    };
    // A class comes after those that it holds.
    let classes: Vec<_> = objects.iter().rev().map(|object| writer.class(object)).collect();
    fill(
        TEMPLATE,
        &[
            ("name", &description.root.name),
            ("imports", if hides_type { "import builtins as _builtins\n" } else { "" }),
            ("classes", &classes.join("\n\n")),
            ("class", &writer.classes[""]),
            ("value", &writer.value(&description.root, 1, 0)),
            ("last", description.last_path()),
        ],
    )
}

impl Writer<'_> {
    fn class(&self, object: &Field) -> String {
        let comment = |field: &Field, margin: &str| -> String {
            comments::describe(field).iter().map(|line| format!("{margin}#: {line}\n")).collect()
        };
        let mut text = if object.path.is_empty() { comment(object, "") } else { String::new() };
        text += &format!("@dataclass\nclass {}:\n", self.classes[&*object.path]);
        for member in object.members() {
            let name = self.members.name(&member.path);
            let excuse = if name == "l" { "  # noqa: E741, RUF100" } else { "" };
            text += &comment(member, "    ");
            text += &format!("    {name}: {}{excuse}\n", self.annotation(member));
        }
        text
    }

    fn annotation(&self, field: &Field) -> String {
        let builtins = self.builtins;
        match &field.shape {
            Shape::Object(_) => self.classes[&*field.path].clone(),
            Shape::Scalar(Element::Integer) => format!("{builtins}int"),
            Shape::Scalar(_) => format!("{builtins}float"),
            Shape::Array(array) if array.is_integers() => format!("{builtins}list[{builtins}int]"),
            Shape::Array(_) => format!("{builtins}list[{builtins}float]"),
        }
    }

    /// The expression that reads a field. `used` characters of its line are taken, after the margin.
    fn value(&self, field: &Field, depth: usize, used: usize) -> String {
        let label = format!("\"{}\"", field.path);
        let (function, arguments) = match &field.shape {
            Shape::Object(members) => {
                let argument = |member: &Field| {
                    let name = self.members.name(&member.path);
                    format!("{name}={}", self.value(member, depth + 1, name.len() + 1))
                };
                return tall(&self.classes[&*field.path], members.iter().map(argument), depth);
            }
            Shape::Scalar(Element::Integer) => ("data.integer", vec![label]),
            Shape::Scalar(element) => ("data.quantity", vec![label, unit(element)]),
            Shape::Array(array) if array.is_integers() => {
                ("data.integers", vec![label, length(field, array)])
            }
            Shape::Array(array) => {
                let arguments = [label, length(field, array)].into_iter();
                ("data.quantities", arguments.chain(array.elements.iter().map(unit)).collect())
            }
        };
        let flat = format!("{function}({})", arguments.join(", "));
        let fits = indent(depth).len() + used + flat.len() < WIDTH;
        if fits { flat } else { tall(function, arguments.into_iter(), depth) }
    }
}

/// A call with one argument on each line.
fn tall(function: &str, arguments: impl Iterator<Item = String>, depth: usize) -> String {
    let lines: String = arguments.map(|it| format!("{}{it},\n", indent(depth + 1))).collect();
    format!("{function}(\n{lines}{})", indent(depth))
}

fn length(field: &Field, array: &Array) -> String {
    match &array.length {
        Length::Fixed(count) => count.to_string(),
        Length::Field(path) => format!("data.length(\"{path}\", of=\"{}\")", field.path),
    }
}

fn unit(element: &Element) -> String {
    let parts = ["times", "over", "plus"].into_iter().zip(element.conversion());
    let changed = parts.zip(Quantity::UNCHANGED).filter(|((_, value), usual)| value != usual);
    let arguments: Vec<_> =
        changed.map(|((key, value), _)| format!("{key}={}", number(value))).collect();
    match element {
        Element::Integer => "_Unit(whole=True)".into(),
        _ if arguments.is_empty() => "_SI".into(),
        _ => format!("_Unit({})", arguments.join(", ")),
    }
}

fn camel_case(name: &str) -> String {
    let words = name.split('_').filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}
