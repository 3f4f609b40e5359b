//! What the name of a file says of it.

/// Of the files that are checked on their own, in lower case.
pub const EXTENSIONS: &[&str] = &["c", "h", "cc", "cpp", "cxx", "hh", "hpp", "hxx", "ino", "msg"];

pub(crate) fn has_extension(path: &str, extensions: &[&str]) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    extensions.iter().any(|it| it.eq_ignore_ascii_case(extension))
}

/// The code of any other file, such as a `.def` or an `.inl`, belongs to the file that includes it.
pub fn is_checked_alone(path: &str) -> bool {
    has_extension(path, EXTENSIONS)
}

pub fn is_header(path: &str) -> bool {
    has_extension(path, &["h", "hh", "hpp", "hxx", "msg"])
}

/// A ROS message's definition.
pub(crate) fn is_message(path: &str) -> bool {
    has_extension(path, &["msg"])
}
