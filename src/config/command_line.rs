//! Reads include paths and macros from a compiler's command line.

use unitlint_c::Flags;

use super::options::undefine;

/// The flags that add an include path, in the order in which a compiler searches them.
const INCLUDE_FLAGS: [&str; 6] =
    ["-iquote", "-I", "-isystem", "-imsvc", "-external:I", "-idirafter"];
/// Those that read a header first. A compiler reads each `-imacros` before any `-include`.
const FORCING_FLAGS: [&str; 5] = ["-imacros", "--imacros", "-include", "--include", "-FI"];
/// Such as `-include-pch`, which only starts as `-include` does.
const OTHER_FLAGS: [&str; 2] = ["-include-", "--include-"];
/// Response files may name others this deep; a cycle ends here too.
const MAX_RESPONSE_DEPTH: u32 = 8;

/// Splits a command into arguments. `None` if a double quote is not closed.
///
/// A backslash before a letter is part of a Windows path. A single quote groups only where it
/// starts an argument or a macro's value, or follows other quotes, and is closed: Meson writes
/// `'it'"'"'s'`, but `o'brien` is a name.
pub fn split(command: &str) -> Option<Vec<String>> {
    let (mut arguments, mut current) = (Vec::new(), None::<String>);
    let (mut rest, mut is_quoted) = (command.chars(), false);
    let mut had_quotes = false;
    while let Some(character) = rest.next() {
        if character.is_whitespace() && !is_quoted {
            arguments.extend(current.take());
            had_quotes = false;
            continue;
        }
        let argument = current.get_or_insert_default();
        let may_open = !is_quoted && (had_quotes || argument.len() <= 2 || argument.ends_with('='));
        match (character, rest.as_str().split_once('\'')) {
            ('"', _) => is_quoted = !is_quoted,
            ('\\', _) if rest.as_str().starts_with(['"', '\\', ' ', '\'', '(', ')', '<', '>']) => {
                argument.extend(rest.next());
            }
            ('\'', Some((inside, after))) if may_open => {
                argument.push_str(inside);
                (rest, had_quotes) = (after.chars(), true);
            }
            _ => argument.push(character),
        }
    }
    arguments.extend(current);
    (!is_quoted).then_some(arguments)
}

/// The arguments as GCC would spell them, with each `@FILE` replaced by what `read` finds there.
///
/// A file that is gone may have defined any macro, so it is passed on as a header that is not found.
pub fn expand(arguments: Vec<String>, read: &dyn Fn(&str) -> Option<String>) -> Vec<String> {
    let is_msvc = |argument: &String| {
        let program = argument.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        matches!(program.trim_end_matches(".exe"), "cl" | "clang-cl")
    };
    let takes_slashes = arguments.iter().take(2).any(is_msvc);
    let mut expanded = Vec::new();
    let mut waiting: Vec<_> = arguments.into_iter().rev().map(|it| (it, 0)).collect();
    while let Some((argument, depth)) = waiting.pop() {
        if let Some(file) = argument.strip_prefix('@').filter(|_| depth < MAX_RESPONSE_DEPTH) {
            let inner = match read(file) {
                Some(text) => split(&text)
                    .unwrap_or_else(|| text.split_whitespace().map(Into::into).collect()),
                // CMake writes its maps of C++ modules only during the build. They define nothing.
                None if file.ends_with(".modmap") => Vec::new(),
                None => vec!["-include".into(), file.into()],
            };
            waiting.extend(inner.into_iter().rev().map(|it| (it, depth + 1)));
        } else if let Some(passed) = argument.strip_prefix("-Wp,") {
            expanded.extend(passed.split(',').map(str::to_owned));
        } else if let Some(flag) = argument.strip_prefix('/').filter(|_| takes_slashes) {
            expanded.push(format!("-{flag}"));
        } else if !matches!(&*argument, "-Xclang" | "-Xpreprocessor") {
            expanded.push(argument);
        }
    }
    expanded
}

/// Paths are as the arguments spell them.
pub fn flags(arguments: &[String]) -> Flags {
    let (mut paths, mut headers, mut defines) = (Vec::new(), Vec::new(), Vec::new());
    let mut arguments = arguments.iter().map(String::as_str);
    while let Some(argument) = arguments.next() {
        let known = INCLUDE_FLAGS.into_iter().chain(FORCING_FLAGS).chain(["-D", "-U"]);
        let found = known.enumerate().find(|(_, flag)| argument.starts_with(flag));
        let is_other = OTHER_FLAGS.iter().any(|flag| argument.starts_with(flag));
        let Some((rank, flag)) = found.filter(|_| !is_other) else { continue };
        let joined = Some(&argument[flag.len()..]).filter(|value| !value.is_empty());
        let Some(value) = joined.or_else(|| arguments.next()) else { break };
        if INCLUDE_FLAGS.contains(&flag) {
            paths.push((rank, value));
        } else if FORCING_FLAGS.contains(&flag) {
            headers.push((usize::from(!flag.ends_with("imacros")), value.trim_start_matches('=')));
        } else {
            undefine(&mut defines, value);
            defines.extend((flag == "-D").then(|| value.to_owned()));
        }
    }
    let [include_paths, includes] = [paths, headers].map(|mut ranked| {
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, path)| path.to_owned()).collect()
    });
    Flags { include_paths, defines, includes }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(command: &str) -> Flags {
        let response = |file: &str| (file == "more.rsp").then(|| "-DR\n@more.rsp -Ir".to_owned());
        flags(&expand(split(command).unwrap(), &response))
    }

    #[test]
    fn flags_come_in_the_order_that_a_compiler_applies_them() {
        let flags =
            read(r#"cc -isystem sys -Ia -I "b c" -iquoteq -DA -D B=1 -DC=\"x\" -UA -DB=2 -c -I"#);
        assert_eq!(flags.include_paths, ["q", "a", "b c", "sys"]);
        assert_eq!(flags.defines, ["C=\"x\"", "B=2"]);
    }

    #[test]
    fn forced_headers_are_found_in_every_spelling() {
        let command =
            "cc -include a.h -Xclang -include-pch -Xclang x.pch --include=b.h -imacrosm.h";
        assert_eq!(read(command).includes, ["m.h", "a.h", "b.h"]);
        assert_eq!(read("cl.exe /FIa.h /FI b.h /Fox.obj").includes, ["a.h", "b.h"]);
    }

    #[test]
    fn an_apostrophe_or_a_backslash_may_be_part_of_a_path() {
        let flags = read(r#"cc -I/home/o'brien -Iz\deep -Ia\ b '-DV="1 2"' -DW='x y'"#);
        assert_eq!(flags.include_paths, ["/home/o'brien", r"z\deep", "a b"]);
        assert_eq!(flags.defines, ["V=\"1 2\"", "W=x y"]);
        assert_eq!(
            read(r#"cc '-DA="it'"'"'s so"' '-DB=o'\''c k'"#).defines,
            ["A=\"it's so\"", "B=o'c k"]
        );
        assert_eq!(split("cc \"open"), None);
    }

    #[test]
    fn flags_are_found_in_every_wrapping() {
        assert_eq!(read("cc -Wp,-DA,-DB=1 @more.rsp @gone.rsp").defines, ["A", "B=1", "R"]);
        let msvc = read(r"C:\VC\bin\CL.exe /nologo /DA /D B /Iinc /external:I sys a.c");
        assert_eq!((msvc.defines.len(), msvc.include_paths), (2, vec!["inc".into(), "sys".into()]));
        assert_eq!(read("cc @gone.rsp @a.o.modmap").includes, ["gone.rsp"]);
        assert_eq!(read("cc /Data/a.c").defines, [""; 0]);
    }
}
