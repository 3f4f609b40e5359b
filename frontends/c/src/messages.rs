//! Matches the generated headers and types of ROS messages with the project's `.msg` files.

use std::sync::Arc;

use unitlint_facts::Files;

/// The units of these packages' messages are among the built-in signatures.
pub(crate) fn is_standard_package(name: &str) -> bool {
    matches!(name, "std_msgs" | "geometry_msgs" | "sensor_msgs" | "nav_msgs" | "trajectory_msgs")
}

/// ROS 2 and uORB write `WheelSpeed.msg` as `wheel_speed`.
pub(crate) fn spellings(stem: &str) -> impl Iterator<Item = String> {
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters
            .next()
            .map(|first| first.to_ascii_uppercase())
            .into_iter()
            .chain(letters)
            .collect::<String>()
    };
    let camel_case: String = stem.split('_').map(capitalized).collect();
    std::iter::once(stem.to_owned()).chain((camel_case != stem).then_some(camel_case))
}

/// The `.msg` file from which a build would make the header `package/Name.h`.
pub(crate) fn definition_of(files: &dyn Files, header: &str) -> Option<Arc<str>> {
    let (folders, file) = header.rsplit_once('/')?;
    let package = folders.split('/').next().filter(|it| !is_standard_package(it))?;
    let stem = file.strip_suffix(".h").or_else(|| file.strip_suffix(".hpp"))?;
    let is_generated = folders.ends_with("/msg")
        || folders.ends_with("/topics")
        || stem.starts_with(char::is_uppercase);
    let mut found =
        spellings(stem).filter(|_| is_generated).map(|name| files.named(&format!("{name}.msg")));
    let candidates = found.find(|paths| !paths.is_empty())?;
    candidates.iter().min_by_key(|path| !path.split('/').any(|folder| folder == package)).cloned()
}
