//! Runs generated readers under python3, gcc and Octave.

use std::io::Write;
use std::process::Command;
use std::sync::LazyLock;

use crate::project::Project;

/// A description, and data files to read with it.
pub struct Case {
    /// The name of the top-level object, which no other case of the same run has.
    pub name: String,
    pub description: String,
    /// C that calls `show` on each number of the struct `data`, in order.
    pub show: String,
    pub files: Vec<Vec<u8>>,
}

/// The numbers of a file in order, or the message after the file's name.
pub type Outcome = Result<Vec<f64>, String>;

struct Runner {
    tool: &'static str,
    /// Arguments with which the tool succeeds if it is installed whole.
    probe: &'static [&'static str],
    /// Prints a line for each file of each case.
    run: fn(&Project, &[Case]) -> String,
}

const SANITIZE: &str = "-fsanitize=address,undefined";
const RUNNERS: [Runner; 3] = [
    Runner { tool: "python3", probe: &["-c", "list[int]"], run: python },
    Runner { tool: "gcc", probe: &[SANITIZE, "-o", "probe", "probe.c"], run: c },
    Runner { tool: "octave-cli", probe: &["--version"], run: octave },
];

static INSTALLED: LazyLock<Vec<&Runner>> = LazyLock::new(|| {
    let project = Project::new(&[("probe.c", "int main(void) { return 0; }\n")]);
    let is_installed = |Runner { tool, probe, .. }: &&Runner| {
        let output = Command::new(tool).args(*probe).current_dir(project.root()).output();
        let works = output.is_ok_and(|it| it.status.success());
        if !works {
            assert!(std::env::var_os("UNITLINT_REQUIRE_TOOLS").is_none(), "{tool} is required");
            // Unlike `eprintln!`, this is shown when the test passes.
            _ = writeln!(
                std::io::stderr(),
                "left out: running generated readers with {tool}, which is missing"
            );
        }
        works
    };
    RUNNERS.iter().filter(is_installed).collect()
});

/// Requires each reader to give these outcomes, for the files of all the cases in order.
#[track_caller]
pub fn assert_read(cases: &[Case], expected: &[Outcome]) {
    let project = Project::new(&[]);
    for case in cases {
        let name = &case.name;
        project.write(&format!("{name}.mgen"), &case.description);
        for (language, file) in [
            ("python", format!("read_{name}.py")),
            ("matlab", format!("read_{name}.m")),
            ("c", format!("{name}.h")),
        ] {
            let run = project.run(&format!("generate {name}.mgen -l {language} -o {file}"));
            assert_eq!((run.status, &*run.stderr), (0, ""), "{}", case.description);
        }
        for (index, bytes) in case.files.iter().enumerate() {
            project.write(&format!("{name}{index}.dat"), bytes);
        }
    }
    let check = project.run("check --verbose");
    assert!(check.stdout.lines().any(|line| line.starts_with("No findings")), "{check}");
    for Runner { tool, run, .. } in INSTALLED.iter() {
        let outcomes: Vec<_> = run(&project, cases).lines().map(outcome).collect();
        assert_eq!(outcomes.len(), expected.len(), "{tool}");
        for (found, expected) in outcomes.iter().zip(expected) {
            assert!(agree(found, expected), "{tool} gives\n{found:?}\nand not\n{expected:?}");
        }
    }
}

fn outcome(line: &str) -> Outcome {
    match line.split_once(".dat, ") {
        Some((_, message)) => Err(message.into()),
        None => Ok(line.split_whitespace().map(|word| word.parse().expect(line)).collect()),
    }
}

fn agree(found: &Outcome, expected: &Outcome) -> bool {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs();
    match (found, expected) {
        (Ok(a), Ok(b)) => a.len() == b.len() && a.iter().zip(b).all(is_close),
        _ => found == expected,
    }
}

fn calls(cases: &[Case], call: impl Fn(&str, String) -> String) -> String {
    let files =
        cases.iter().flat_map(|case| (0..case.files.len()).map(|index| (&case.name, index)));
    files.map(|(name, index)| call(name, format!("{name}{index}.dat")) + "\n").collect()
}

fn execute(project: &Project, program: &str, arguments: &str) -> String {
    let mut command = Command::new(program);
    // The leak checker cannot run where tracing is forbidden, so the C driver counts for itself.
    command.env("ASAN_OPTIONS", "detect_leaks=0").current_dir(project.root());
    let output = command.args(arguments.split_whitespace()).output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program}: {complaints}");
    String::from_utf8(output.stdout).unwrap()
}

fn python(project: &Project, cases: &[Case]) -> String {
    let driver = "
import dataclasses, importlib
def flat(value):
    return [x for part in value for x in flat(part)] if isinstance(value, (list, tuple)) else [value]
def show(module, path):
    try:
        print(*flat(dataclasses.astuple(importlib.import_module(module).read(path))))
    except ValueError as error:
        print(error)
";
    let calls = calls(cases, |name, file| format!("show('read_{name}', '{file}')"));
    project.write("driver.py", driver.to_owned() + &calls);
    execute(project, "python3", "-W error driver.py")
}

fn octave(project: &Project, cases: &[Case]) -> String {
    let driver = "1;
function flat(value)
  if isstruct(value), cellfun(@flat, struct2cell(value)); else, printf('%.17g ', value); end
end
function show(reader, path)
  try, flat(reader(path)); catch problem, printf('%s', problem.message); end
  printf('\\n');
end
";
    let calls = calls(cases, |name, file| format!("show(@read_{name}, '{file}');"));
    project.write("driver.m", driver.to_owned() + &calls);
    execute(project, "octave-cli", "--quiet --norc --no-history driver.m")
}

fn c(project: &Project, cases: &[Case]) -> String {
    let mut driver = String::from(
        "#include <stdio.h>
size_t __sanitizer_get_current_allocated_bytes(void);
static void show(double value) { printf(\"%.17g \", value); }\n",
    );
    for Case { name, show, .. } in cases {
        driver += &format!(
            "#include \"{name}.h\"
static void show_{name}(const char *path) {{
    struct {name} data;
    char error[300];
    if ({name}_read(path, &data, error, sizeof error) != 0) {{ puts(error); return; }}
    {show}
    puts(\"\");
    {name}_free(&data);
}}\n"
        );
    }
    let calls = calls(cases, |name, file| format!("show_{name}(\"{file}\");"));
    driver += &format!(
        "int main(void) {{
    setvbuf(stdout, NULL, _IONBF, 0);
    size_t before = __sanitizer_get_current_allocated_bytes();
    {calls}
    if (__sanitizer_get_current_allocated_bytes() != before) {{ fputs(\"leak\", stderr); return 1; }}
    return 0;
}}\n"
    );
    project.write("driver.c", driver);
    let warnings = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Werror";
    execute(
        project,
        "gcc",
        &format!("{warnings} {SANITIZE} -fno-sanitize-recover=all -o driver driver.c"),
    );
    execute(project, project.path("driver").to_str().unwrap(), "")
}
