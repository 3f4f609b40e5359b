//! A description that has passed validation.

use std::ops::Range;

use unitlint_units::Unit;

/// The top-level object of a `.mgen` file.
pub struct Description {
    pub(crate) root: Field,
}

pub(crate) struct Field {
    pub name: String,
    /// The names from the top-level object down to this field, without the first, joined by dots.
    pub path: String,
    pub name_range: Range<usize>,
    pub prose: String,
    pub shape: Shape,
}

pub(crate) enum Shape {
    Object(Vec<Field>),
    Scalar(Element),
    Array(Array),
}

pub(crate) struct Array {
    pub length: Length,
    /// Never empty. The last one covers all further elements.
    pub elements: Vec<Element>,
    /// The prose of each `-` line.
    pub items: Vec<String>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Length {
    Fixed(usize),
    /// The path of an earlier integer.
    Field(String),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Element {
    Integer,
    Quantity(Quantity),
}

/// A number in the file becomes `number * times / over + plus`.
#[derive(Clone, PartialEq)]
pub(crate) struct Quantity {
    /// `None` for a logarithmic unit, which is not converted.
    pub unit: Option<Unit>,
    /// The spelling of the unit that the reader returns.
    pub coherent: String,
    pub times: f64,
    pub over: f64,
    pub plus: f64,
}

impl Description {
    /// Every field, in the order of the data file, each object before its members.
    pub(crate) fn fields(&self) -> Vec<&Field> {
        let (mut fields, mut waiting) = (Vec::new(), vec![&self.root]);
        while let Some(field) = waiting.pop() {
            fields.push(field);
            waiting.extend(field.members().iter().rev());
        }
        fields
    }

    /// The path of the field that ends the data file.
    pub(crate) fn last_path(&self) -> &str {
        self.fields().last().map_or("", |field| &field.path)
    }
}

impl Field {
    pub fn members(&self) -> &[Field] {
        match &self.shape {
            Shape::Object(members) => members,
            _ => &[],
        }
    }

    pub fn elements(&self) -> &[Element] {
        match &self.shape {
            Shape::Object(_) => &[],
            Shape::Scalar(element) => std::slice::from_ref(element),
            Shape::Array(array) => &array.elements,
        }
    }
}

impl Array {
    pub fn is_integers(&self) -> bool {
        self.elements.iter().all(|element| *element == Element::Integer)
    }

    /// Whether all elements have one unit once they are converted.
    pub fn is_uniform(&self) -> bool {
        self.elements.iter().all(|element| element.coherent() == self.elements[0].coherent())
    }
}

impl Element {
    pub fn coherent(&self) -> &str {
        match self {
            Element::Integer => "1",
            Element::Quantity(quantity) => &quantity.coherent,
        }
    }

    /// `times`, `over` and `plus`.
    pub fn conversion(&self) -> [f64; 3] {
        match self {
            Element::Integer => Quantity::UNCHANGED,
            Element::Quantity(it) => [it.times, it.over, it.plus],
        }
    }
}

impl Quantity {
    pub const UNCHANGED: [f64; 3] = [1.0, 1.0, 0.0];
}
