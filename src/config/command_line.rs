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
/// Long forms of GCC and Clang, and the words of Arm's, IAR's, TI's and NVIDIA's compilers. The
/// value follows after `=`, or as the next argument.
const SYNONYMS: [(&str, &[&str]); 5] = [
    ("-D", &["--define", "--define-macro"]),
    ("-U", &["--undefine", "--undefine-macro"]),
    ("-I", &["--include-directory", "--include-path", "--include_path"]),
    ("-include", &["--preinclude", "--pre-include"]),
    ("@", &["--via", "--cmd_file", "--options-file", "-f"]),
];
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

/// `read` gives the text of an `@FILE`. Paths are as the arguments spell them.
pub fn flags(arguments: Vec<String>, read: &dyn Fn(&str) -> Option<String>) -> Flags {
    let (arguments, unread_response_files) = expand(arguments, read);
    Flags { unread_response_files, ..plain_flags(&arguments) }
}

/// The arguments as GCC would spell them, with each `@FILE` replaced by what it holds; and the
/// files that could not be read.
fn expand(
    arguments: Vec<String>,
    read: &dyn Fn(&str) -> Option<String>,
) -> (Vec<String>, Vec<String>) {
    let takes_slashes = is_like_msvc(&arguments);
    let (mut expanded, mut unread) = (Vec::new(), Vec::new());
    let mut waiting: Vec<_> = arguments.into_iter().rev().map(|it| (it, 0)).collect();
    while let Some((argument, depth)) = waiting.pop() {
        if let Some(file) = argument.strip_prefix('@') {
            let Some(text) = read(file).filter(|_| depth < MAX_RESPONSE_DEPTH) else {
                // CMake writes its maps of C++ modules only during the build. They define nothing.
                unread.extend((!file.ends_with(".modmap")).then(|| file.to_owned()));
                continue;
            };
            let inner =
                split(&text).unwrap_or_else(|| text.split_whitespace().map(Into::into).collect());
            waiting.extend(inner.into_iter().rev().map(|it| (it, depth + 1)));
        } else if let Some((usual, value)) = synonym(&argument) {
            let value = value.map(str::to_owned).or_else(|| Some(waiting.pop()?.0));
            waiting.extend(value.map(|value| (format!("{usual}{value}"), depth)));
        } else if let Some(passed) = argument.strip_prefix("-Wp,") {
            expanded.extend(passed.split(',').map(str::to_owned));
        } else if let Some(flag) = argument.strip_prefix('/').filter(|_| takes_slashes) {
            expanded.push(format!("-{flag}"));
        } else if !matches!(&*argument, "-Xclang" | "-Xpreprocessor") {
            expanded.push(argument);
        }
    }
    (expanded, unread)
}

/// The compiler may stand behind launchers, as in `ccache cl.exe /DA`.
fn is_like_msvc(arguments: &[String]) -> bool {
    let is_msvc = |argument: &String| {
        let program = argument.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        matches!(program.trim_end_matches(".exe"), "cl" | "clang-cl" | "icl" | "icx-cl")
    };
    arguments.iter().take_while(|it| !it.starts_with('-')).any(is_msvc)
        || arguments.iter().any(|it| it == "--driver-mode=cl")
}

/// The usual spelling of one of [`SYNONYMS`], and its value if that is in the same argument.
fn synonym(argument: &str) -> Option<(&'static str, Option<&str>)> {
    let (flag, value) = argument.split_once('=').map_or((argument, None), |it| (it.0, Some(it.1)));
    SYNONYMS.iter().find(|(_, others)| others.contains(&flag)).map(|(usual, _)| (*usual, value))
}

fn plain_flags(arguments: &[String]) -> Flags {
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
    Flags { include_paths, defines, includes, ..Flags::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(command: &str) -> Flags {
        let response = |file: &str| (file == "more.rsp").then(|| "-DR\n@more.rsp -Ir".to_owned());
        flags(split(command).unwrap(), &response)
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
    fn other_compilers_words_mean_the_same() {
        let usual = read("cc -DA=1 -DB -UB -Iinc -include a.h @more.rsp");
        for command in [
            "cc --define-macro A=1 -DB --undefine-macro=B --include-directory=inc --include a.h @more.rsp",
            "cl2000 --define=A=1 --include_path=inc --preinclude=a.h --cmd_file=more.rsp",
            "iccarm -DA=1 -I inc --preinclude a.h -f more.rsp -fno-common",
            "nvcc -DA=1 --include-path inc --pre-include a.h --options-file more.rsp",
            "clang --driver-mode=cl /DA=1 /Iinc /FIa.h @more.rsp",
            "env LANG=C ccache icx-cl /DA=1 /Iinc /FIa.h --via more.rsp --define",
        ] {
            assert_eq!(read(command), usual, "{command}");
        }
        assert_eq!(read("cc -I cl /Data/a.c").defines, [""; 0]);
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
        let gone = read("cc @gone.rsp @a.o.modmap");
        assert_eq!((gone.unread_response_files, gone.includes), (vec!["gone.rsp".into()], vec![]));
        assert_eq!(read("cc /Data/a.c").defines, [""; 0]);
    }
}
