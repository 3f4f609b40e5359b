//! A scratch project, and the command run in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// Declares a length and a time, for [`MISTAKE`] and [`CORRECT`].
pub const HEADER: &str = "extern double span; /* unit: m */\nextern double wait; /* unit: s */\n";

/// With [`HEADER`] as `units.h`, this has one error, on line 2.
pub const MISTAKE: &str = "#include \"units.h\"\nstatic void f(void) { span = wait; }\n";
pub const CORRECT: &str = "#include \"units.h\"\nstatic void f(void) { span = span + span; }\n";

/// One error, on line 3, that needs no other file.
pub const LONE_MISTAKE: &str = "static double span; /* unit: m */\n\
                                static double wait; /* unit: s */\n\
                                static void f(void) { span = wait; }\n";

pub struct Project(TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn remove(&self, name: &str) {
        let path = self.path(name);
        fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)).unwrap();
    }

    #[cfg(unix)]
    pub fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    /// The command, with arguments split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_unitlint"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.root());
        command.env_remove("CLICOLOR_FORCE");
        command.env_remove("UNITLINT_NO_CACHE").env_remove("UNITLINT_CACHE_DIR");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// The places of the findings of `check`.
    pub fn findings(&self, arguments: &str) -> Vec<String> {
        places(&self.run(&format!("check --format json {arguments}")).json())
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            status: output.status.code().expect("no signal ends the command"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON:\n{self}"))
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "status {}\n{}", self.status, self.stdout)?;
        if self.stderr.is_empty() { Ok(()) } else { write!(f, "--- stderr\n{}", self.stderr) }
    }
}

pub fn diagnostics(report: &Value) -> &[Value] {
    report["diagnostics"].as_array().unwrap()
}

pub fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    diagnostics(report).iter().filter(|diagnostic| diagnostic["severity"] != "note")
}

/// "src/a.c:9"
pub fn place(diagnostic: &Value) -> String {
    let location = &diagnostic["location"];
    format!("{}:{}", location["file"].as_str().unwrap(), location["line"])
}

pub fn places(report: &Value) -> Vec<String> {
    findings(report).map(place).collect()
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
