//! The languages that no front end reads, so that a report can say what it leaves out.

const LANGUAGES: [(&str, &[&str]); 19] = [
    ("Ada", &["adb", "ads"]),
    ("C#", &["cs"]),
    ("CUDA", &["cu"]),
    ("Dart", &["dart"]),
    ("Fortran", &["f", "for", "f77", "f90", "f95", "f03", "f08"]),
    ("Go", &["go"]),
    ("Java", &["java"]),
    ("JavaScript", &["js", "mjs"]),
    ("Julia", &["jl"]),
    ("Kotlin", &["kt"]),
    ("Lua", &["lua"]),
    ("MATLAB or Objective-C", &["m", "mm"]),
    ("Pascal", &["pas"]),
    ("Python", &["py", "pyx"]),
    ("R", &["r"]),
    ("Ruby", &["rb"]),
    ("Rust", &["rs"]),
    ("Swift", &["swift"]),
    ("TypeScript", &["ts", "tsx"]),
];

/// The language of a source file that is not read.
pub fn unread_language(name: &str) -> Option<&'static str> {
    let extension = name.rsplit_once('.')?.1;
    let fits = |known: &[&str]| known.iter().any(|it| it.eq_ignore_ascii_case(extension));
    LANGUAGES.iter().find(|(_, known)| fits(known)).map(|(language, _)| *language)
}
