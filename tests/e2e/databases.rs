//! Compilation databases, held against what the compiler keeps.

use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};

use crate::project::{HEADER, Project};

/// Each guards one mistake. No branch that the compiler drops rests on a macro that we cannot see.
const CONDITIONS: [&str; 10] = [
    "defined(USE_GPS)",
    "!defined(USE_GPS)",
    "BOARD == 3",
    "defined(FORCED)",
    "CONFIG_RATE > 10",
    "defined(PASSED)",
    "defined(NEVER_SET)",
    "defined(__GNUC__)",
    "UINT_MAX > 65535",
    "FORCED == 2",
];

fn source(conditions: &[&str], includes: &str) -> String {
    let guarded = |(number, condition): (usize, &&str)| {
        format!("#if {condition}\nvoid mistake{number}(void) {{ span = wait; }}\n#endif\n")
    };
    let mistakes: String = conditions.iter().enumerate().map(guarded).collect();
    format!("{includes}\n#include <units.h>\n{mistakes}")
}

/// The numbers of the mistakes that a check finds in a file.
fn found(project: &Project, file: &str) -> Vec<usize> {
    let places = project.findings("");
    let lines = places.iter().filter_map(|it| it.strip_prefix(&format!("{file}:"))?.parse().ok());
    lines.map(|line: usize| (line - 4) / 3).collect()
}

fn sample() -> Project {
    Project::new(&[
        ("src/a.c", &source(&CONDITIONS, "#include <limits.h>")),
        ("src/b.cpp", &source(&CONDITIONS, "#include <climits>")),
        ("my include/units.h", HEADER),
        ("src/other/units.h", "extern double span, wait;\n"),
        ("my include/forced.h", "#define FORCED 1\n"),
        ("autoconf.h", "#define CONFIG_RATE 100\n"),
    ])
}

fn shell(project: &Project, folder: &str, line: &str) -> String {
    let output =
        Command::new("sh").args(["-c", line]).current_dir(project.path(folder)).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn has(tools: &[&str]) -> bool {
    let works = |tool: &&&str| Command::new(tool).arg("--version").output().is_ok();
    let Some(tool) = tools.iter().find(|tool| !works(tool)) else { return true };
    assert!(std::env::var_os("UNITLINT_REQUIRE_TOOLS").is_none(), "{tool} is required");
    // Unlike `eprintln!`, this is shown when the test passes.
    _ = writeln!(std::io::stderr(), "left out: a database that needs {tool}, which is missing");
    false
}

/// Runs each entry's own command with `-E`, and then checks a copy of the project in another place.
fn assert_agrees_with_the_compiler(project: &Project, database: &str) {
    let text = std::fs::read_to_string(project.path(database)).unwrap();
    let entries: Vec<Value> = serde_json::from_str(&text).unwrap();
    let moved = Project::new(&[]);
    shell(project, "", &format!("cp -R . '{}'", moved.root().display()));
    moved.write("my include/forced.h", "#define FORCED 2\n");
    for entry in &entries {
        let mut words: Vec<String> = match entry["command"].as_str() {
            Some(command) => shlex::split(command).unwrap(),
            None => serde_json::from_value(entry["arguments"].clone()).unwrap(),
        };
        let output = words.iter().position(|it| it == "-o").unwrap();
        words.splice(output..output + 2, ["-E".to_owned()]);
        let line = shlex::try_join(words.iter().map(String::as_str)).unwrap();
        let code = shell(project, entry["directory"].as_str().unwrap(), &line);
        let mut kept = Vec::from_iter(
            (0..CONDITIONS.len()).filter(|it| code.contains(&format!("mistake{it}("))),
        );
        assert_eq!(kept, [0, 2, 3, 4, 5, 7, 8]);
        let file = format!("src/{}", entry["file"].as_str().unwrap().rsplit('/').next().unwrap());
        assert_eq!(found(project, &file), kept, "{text}");
        kept.push(9);
        assert_eq!(found(&moved, &file), kept, "{text}");
    }
    let used = json!({"file": database, "files": 2});
    assert_eq!(project.run("check --format json").json()["compile_commands"], used);
    assert!(moved.run("check").stdout.contains(&format!("from `{database}`, which was made in")));
}

#[test]
fn as_cmake_writes_them() {
    if !has(&["cmake", "make", "gcc", "g++"]) {
        return;
    }
    let project = sample();
    project.write(
        "CMakeLists.txt",
        r#"cmake_minimum_required(VERSION 3.16)
        project(p C CXX)
        set(CMAKE_C_USE_RESPONSE_FILE_FOR_INCLUDES 1)
        add_library(p src/a.c src/b.cpp)
        target_include_directories(p PRIVATE "my include")
        target_compile_definitions(p PRIVATE USE_GPS BOARD=3 "NAME=\"it's (here)\"")
        target_compile_options(p PRIVATE "SHELL:-include forced.h" -Wp,-DPASSED
            "SHELL:-imacros ${CMAKE_SOURCE_DIR}/autoconf.h")"#,
    );
    project.write(".gitignore", "build\n");
    shell(&project, "", "cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
    assert_agrees_with_the_compiler(&project, "build/compile_commands.json");
}

#[test]
fn as_meson_writes_them() {
    if !has(&["meson", "ninja", "gcc", "g++"]) {
        return;
    }
    let project = sample();
    project.write(
        "meson.build",
        r#"project('p', 'c', 'cpp')
flags = ['-DUSE_GPS', '-DBOARD=3', '-DNAME="it\'s (here)"', '-include', 'forced.h', '-imacros',
  '../autoconf.h', '-Wp,-DPASSED']
static_library('p', 'src/a.c', 'src/b.cpp', include_directories: 'my include', c_args: flags,
  cpp_args: flags)
"#,
    );
    shell(&project, "", "meson setup build");
    assert_agrees_with_the_compiler(&project, "build/compile_commands.json");
}

#[test]
fn as_bear_writes_them() {
    if !has(&["bear", "gcc", "g++"]) {
        return;
    }
    let project = sample();
    project.write("flags.rsp", "-DUSE_GPS -D BOARD=3");
    let flags = "@flags.rsp -I 'my include' -include forced.h -imacros autoconf.h -Wp,-DPASSED";
    shell(&project, "", &format!("bear -- gcc {flags} -c src/a.c -o a.o"));
    shell(&project, "", &format!("bear --append -- g++ {flags} -c src/b.cpp -o b.o"));
    assert_agrees_with_the_compiler(&project, "compile_commands.json");
}

#[test]
fn as_msvc_spells_them_on_another_machine() {
    let project = sample();
    let command = r#"C:\VC\cl.exe /nologo /DUSE_GPS /D BOARD=3 /I"C:\work\p\my include" /FIforced.h
        /FI..\autoconf.h -DPASSED /c C:\work\p\src\a.c"#;
    let entry =
        json!({"directory": r"C:\work\p\build", "file": r"C:\work\p\src\a.c", "command": command});
    project.write("compile_commands.json", json!([entry]).to_string());
    assert_eq!(found(&project, "src/a.c"), [0, 2, 3, 4, 5, 7, 8]);
    assert!(project.run("check").stdout.contains("which was made in `C:/work/p`"));
}

#[test]
fn a_response_file_that_is_gone_is_named_and_may_have_defined_anything() {
    let database = r#"[{"directory": ".", "file": "a.c", "command": "cc -DA @gone.rsp -c a.c"}]"#;
    let text = source(&["defined(USE_GPS)", "!defined(A)"], "");
    let project =
        Project::new(&[("a.c", &text), ("units.h", HEADER), ("compile_commands.json", database)]);
    assert_eq!(found(&project, "a.c"), [0]);
    for format in ["concise -v", "github", "sarif", "html"] {
        let run = project.run(&format!("check --format {format}"));
        assert!(run.stdout.contains("Could not read 1 response file"), "{run}");
        assert!(run.stdout.contains("gone.rsp") && !run.stdout.contains("no header"), "{run}");
    }
    let unread = || project.run("check --format json").json()["compile_commands"].take();
    assert_eq!(unread()["unread_response_files"], json!(["gone.rsp"]));
    // A file of that name on an include path is not taken for it.
    project.write("include/gone.rsp", "#undef A\n");
    assert_eq!(project.findings("-I include").len(), 1);
    project.write("gone.rsp", "-DB");
    assert_eq!(found(&project, "a.c"), [0; 0]);
    assert_eq!(unread(), json!({"file": "compile_commands.json", "files": 1}));
}

#[test]
fn a_folder_in_place_of_a_database_is_called_a_folder() {
    let run = Project::new(&[("src/a.c", "")]).run("check --compile-commands src");
    assert_eq!((run.status, &*run.stderr), (2, "error: cannot read `src`: it is a folder\n"));
}

#[test]
fn a_header_that_was_not_read_may_define_anything_of_its_own() {
    let conditions = ["defined(SO_REUSEPORT)", "defined(USE_GPS)", "defined(_WIN32)", "0"];
    for (include, expected) in
        [("<stdio.h>", &[2][..]), ("<sys/socket.h>", &[0, 2]), ("\"config.h\"", &[0, 1, 2])]
    {
        let database = r#"[{"directory": ".", "file": "a.c", "command": "cc -c a.c"}]"#;
        let text = source(&conditions, &format!("#include {include}"));
        let project = Project::new(&[
            ("a.c", &text),
            ("units.h", HEADER),
            ("compile_commands.json", database),
        ]);
        assert_eq!(found(&project, "a.c"), expected, "{include}");
    }
}

#[test]
fn a_database_for_other_files_is_said_to_be_of_no_use() {
    let database = r#"[{"directory": "/else/where", "file": "b.c", "command": "cc -c b.c"}]"#;
    let run = Project::new(&[("a.c", ""), ("compile_commands.json", database)]).run("check");
    assert!(
        run.stdout.starts_with("No checked file has flags in `compile_commands.json`.\n"),
        "{run}"
    );
}
