//! What the name of a C++ type gives away when its header is not read.

use unitlint_c_syntax::ast::{BaseType, TemplateArgument};
use unitlint_c_syntax::{MESSAGES, Name, Scope};

use super::lookup::{Mention, Types};
use super::type_names::{conventional_type, is_vector_name};
use crate::messages;
use crate::types::{Base, Class, Type};

/// From the finest. Each has a constructor and a `count` among the signatures.
const DURATIONS: [&str; 6] = [
    "std::chrono::nanoseconds",
    "std::chrono::microseconds",
    "std::chrono::milliseconds",
    "std::chrono::seconds",
    "std::chrono::minutes",
    "std::chrono::hours",
];
/// A duration or a point in time whose period is not known.
const SOME_DURATION: &str = "std::chrono::duration";

/// ROS and PCL give each class typedefs for its smart pointers. The longer ones come first.
const POINTER_SUFFIXES: [&str; 6] =
    ["ConstSharedPtr", "SharedPtr", "UniquePtr", "WeakPtr", "ConstPtr", "Ptr"];

impl<'a> Types<'_, 'a> {
    pub(super) fn library_type(
        self,
        mention: Mention<'a>,
        arguments: &'a [TemplateArgument],
    ) -> Type<'a> {
        let name = mention.name.as_str();
        let import = mention.qualifiers.is_empty().then(|| self.import_of(mention)).flatten();
        let mention = import.map_or(mention, |using| Mention::of(&using.path, mention.from));
        let known = (self.duration(mention, arguments))
            .or_else(|| self.wrapper(name, arguments))
            .or_else(|| self.companion(mention))
            .or_else(|| self.message(mention));
        known.unwrap_or_else(|| match conventional_type(name).base {
            Base::Unknown if matches!(name, "string" | "wstring" | "string_view") => Type::TEXT,
            Base::Unknown if is_class_name(mention, arguments) => foreign(&full_name(mention)),
            _ => conventional_type(name),
        })
    }

    /// A container, a smart pointer or the like, as what it holds.
    fn wrapper(self, name: &str, arguments: &'a [TemplateArgument]) -> Option<Type<'a>> {
        let container = |element: Type<'a>| match element.has_unit() {
            true => Type { class: Class::Holder, ..element.pointer() },
            false => element.pointer(),
        };
        Some(match name {
            _ if arguments.is_empty() => return None,
            "shared_ptr" | "unique_ptr" | "weak_ptr" | "auto_ptr" | "scoped_ptr"
            | "intrusive_ptr" | "QPointer" | "QScopedPointer" | "QSharedPointer" => {
                self.argument(arguments, 0)?.pointer()
            }
            "vector" | "array" | "deque" | "list" | "forward_list" | "set" | "multiset"
            | "queue" | "unordered_set" | "priority_queue" | "stack" | "span" | "valarray"
            | "initializer_list" | "circular_buffer" | "QVector" | "QList" | "QQueue" => {
                container(self.argument(arguments, 0)?)
            }
            // The values of a map may well differ in unit.
            "map" | "unordered_map" | "multimap" | "QMap" | "QHash" => {
                self.argument(arguments, 1)?.pointer()
            }
            "optional" | "atomic" | "complex" | "reference_wrapper" | "function" => {
                self.argument(arguments, 0)?
            }
            _ => return None,
        })
    }

    /// `Scan::ConstPtr`, `ScanConstPtr` or `vector<Scan>::iterator`.
    fn companion(self, mention: Mention<'a>) -> Option<Type<'a>> {
        let (name, types) = (mention.name.as_str(), self.deeper(1)?);
        let owner =
            || mention.qualifier().map(|(owner, last)| types.mentioned(owner, &last.arguments));
        if name.ends_with("iterator") {
            return owner().filter(|container| container.depth > 0);
        }
        let target = match POINTER_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix))? {
            "" => owner()?,
            stem => types.mentioned(Mention { name: Name::new(stem), ..mention }, &[]),
        };
        target.is_record().then(|| target.pointer())
    }

    /// A message of the project's own, whose `.msg` file was included in place of its header.
    fn message(self, mention: Mention<'a>) -> Option<Type<'a>> {
        let name = mention.name.as_str();
        let package = mention.qualifiers.first().map(|it| it.name.name.as_str());
        let stem = name.strip_suffix("_s").or(package.map(|_| name))?;
        (!mention.is_in_standard_library() && !package.is_some_and(messages::is_standard_package))
            .then_some(())?;
        let all = Scope::default().child(Name::new(MESSAGES));
        let mut records =
            messages::spellings(stem).filter_map(|it| self.find_tag(Name::new(&it), all));
        Some(self.instance(records.find(|record| record.scope.parent() == Some(all))?, &[]))
    }

    fn duration(self, mention: Mention<'a>, arguments: &'a [TemplateArgument]) -> Option<Type<'a>> {
        let name = mention.name.as_str();
        let is_chrono = || {
            !mention.qualifiers.is_empty() || self.uses_namespace(Name::new("chrono"), mention.from)
        };
        let full = match name {
            "duration" if !arguments.is_empty() => {
                period(arguments.get(1)).unwrap_or(SOME_DURATION)
            }
            "duration" | "time_point" => SOME_DURATION,
            _ => DURATIONS.into_iter().find(|full| full.rsplit(':').next() == Some(name))?,
        };
        is_chrono().then(|| foreign(full))
    }
}

/// The duration whose period is this second argument of `duration`.
fn period(argument: Option<&TemplateArgument>) -> Option<&'static str> {
    let Some(argument) = argument else { return Some(DURATIONS[3]) };
    let TemplateArgument::Type(written) = argument else { return None };
    let (name, arguments) = match &written.specifiers.base {
        BaseType::Named(name) => (name.name, &[][..]),
        BaseType::Path(path) => (path.last().name, path.arguments()),
        _ => return None,
    };
    let seconds = match (name.as_str(), arguments) {
        ("nano", _) => 1e-9,
        ("micro", _) => 1e-6,
        ("milli", _) => 1e-3,
        ("ratio", [TemplateArgument::Number(above)]) => *above,
        ("ratio", [TemplateArgument::Number(above), TemplateArgument::Number(below)]) => {
            above / below
        }
        _ => return None,
    };
    let periods = [1e-9, 1e-6, 1e-3, 1.0, 60.0, 3600.0];
    periods.iter().position(|it| (it / seconds - 1.0).abs() < 1e-9).map(|index| DURATIONS[index])
}

/// A class that is known by its name alone.
pub(super) fn foreign(name: &str) -> Type<'static> {
    let is_vector = name.rsplit(':').next().is_some_and(is_vector_name);
    let class = if is_vector { Class::Vector } else { Class::Opaque };
    Type { class, ..Type::of(Base::Record(None, Some(Name::new(name)))) }
}

/// The name of a class whose header is not read.
pub(super) fn foreign_name(held: Type<'_>) -> Option<&'static str> {
    match held.base {
        Base::Record(None, name) if held.class != Class::Plain => name.map(Name::as_str),
        _ => None,
    }
}

pub(super) fn is_duration(held: Type<'_>) -> bool {
    let is_it = |name| name == SOME_DURATION || DURATIONS.contains(&name);
    !held.is_pointer() && foreign_name(held).is_some_and(is_it)
}

/// Every common library counts its steady clock in nanoseconds, but the system clocks differ.
pub(super) fn time_of_clock(clock: &str) -> Type<'static> {
    let is_steady = matches!(clock, "steady_clock" | "high_resolution_clock");
    foreign(if is_steady { DURATIONS[0] } else { SOME_DURATION })
}

/// Whether a class is a message of ROS, as `sensor_msgs::Imu` is.
pub(super) fn is_message(class: &str) -> bool {
    class.split_once("::").is_some_and(|(package, _)| package.ends_with("_msgs"))
}

fn some_duration() -> Type<'static> {
    foreign(SOME_DURATION)
}

/// The type of `250ms`, or of a project's own literal.
pub(super) fn type_of_literal(suffix: &str) -> Type<'static> {
    let index = ["ns", "us", "ms", "s", "min", "h"].iter().position(|it| *it == suffix);
    index.map_or_else(Type::default, |index| foreign(DURATIONS[index]))
}

/// A sum of two durations has the finer period.
pub(super) fn common_duration(left: Type<'_>, right: Type<'_>) -> Type<'static> {
    let rank = |held| DURATIONS.iter().position(|it| Some(*it) == foreign_name(held));
    rank(left).zip(rank(right)).map_or_else(some_duration, |(a, b)| foreign(DURATIONS[a.min(b)]))
}

/// ROS 1 and ROS 2 name a message alike, but for the `msg`.
pub(super) fn full_name(mention: Mention<'_>) -> String {
    let qualifiers =
        mention.qualifiers.iter().map(|it| it.name.name.as_str()).filter(|it| *it != "msg");
    qualifiers.chain([mention.name.as_str()]).collect::<Vec<_>>().join("::")
}

/// `QString` and `ros::Time` are classes, where `qreal`, `Scalar` and `UInt32` may be numbers.
fn is_class_name(mention: Mention<'_>, arguments: &[TemplateArgument]) -> bool {
    let name = mention.name.as_str();
    let lower = name.trim_end_matches(|it: char| it.is_ascii_digit()).to_ascii_lowercase();
    let is_number =
        ["int", "real", "float", "double", "scalar", "long", "short", "value_type", "size_type"]
            .iter()
            .any(|word| {
                lower.ends_with(word) && !lower.ends_with("point") && !lower.ends_with("joint")
            });
    let is_camel_case = name.starts_with(|it: char| it.is_ascii_uppercase())
        && name.contains(|it: char| it.is_ascii_lowercase())
        && !name.ends_with("_t");
    let is_stream = name.ends_with("stream");
    !arguments.is_empty()
        || is_stream
        || !is_number && (is_camel_case || !mention.qualifiers.is_empty())
}
