//! A Matlab function file, which GNU Octave runs too.

use super::names::Members;
use super::{comments, fill, number};
use crate::description::{Description, Element, Field, Length, Shape};

const TEMPLATE: &str = include_str!("../../templates/matlab.txt");
/// Matlab's, then those that only Octave has.
const KEYWORDS: &str = "break case catch classdef continue else elseif end for function global if \
    otherwise parfor persistent return spmd switch try while \
    do until unwind_protect unwind_protect_cleanup end_try_catch end_unwind_protect endarguments \
    endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor \
    endproperties endspmd endswitch endwhile";

pub fn write(description: &Description) -> String {
    let (members, name) = (Members::new(description, KEYWORDS), &description.root.name);
    let mut body = String::new();
    for field in description.fields() {
        let comment: String =
            comments::describe(field).iter().map(|it| format!("% {it}\n")).collect();
        let paragraph = comment + &statements(field, &members);
        if !paragraph.is_empty() {
            body += &format!("\n{paragraph}");
        }
    }
    let capitals = name.to_ascii_uppercase();
    let last = description.last_path();
    fill(TEMPLATE, &[("name", name), ("NAME", &capitals), ("body", &body), ("last", last)])
}

fn statements(field: &Field, members: &Members) -> String {
    let label = &field.path;
    let read = |call: String| format!("[result.{}, data] = {call};\n", members.path(label));
    let units = field.elements().iter().map(unit).collect::<Vec<_>>();
    let array = |length: &str| {
        let units = match &units[..] {
            [only] => only.clone(),
            _ => format!("[ ...\n    {}]", units.join(", ...\n    ")),
        };
        read(format!("take_array(data, '{label}', {length}, {units})"))
    };
    match &field.shape {
        Shape::Object(_) => String::new(),
        Shape::Scalar(Element::Integer) => read(format!("take_integer(data, '{label}')")),
        Shape::Scalar(_) => read(format!("take(data, '{label}', {})", units[0])),
        Shape::Array(it) => match &it.length {
            Length::Fixed(count) => array(&count.to_string()),
            Length::Field(path) => {
                format!("count = array_length(data, '{path}', '{label}');\n{}", array("count"))
            }
        },
    }
}

fn unit(element: &Element) -> String {
    match element {
        Element::Integer => "whole_number()".into(),
        _ => format!("unit({})", element.conversion().map(number).join(", ")),
    }
}
