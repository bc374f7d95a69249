//! A temporary folder of files, and commands that run in it.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::Run;

pub const POLYSIZE: &str = env!("CARGO_BIN_EXE_polysize");

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// Runs polysize with arguments that are split at spaces. No timeout is reached.
    pub fn run(&self, arguments: &str) -> Run {
        self.run_in("", arguments)
    }

    pub fn run_in(&self, below: &str, arguments: &str) -> Run {
        finish(&self.path(below), POLYSIZE, &format!("{arguments} --timeout=100"))
    }

    /// Runs another program, which must be installed.
    pub fn tool(&self, program: &str, arguments: &str) -> Run {
        finish(&self.path(""), program, arguments)
    }

    /// Each function in the JSON that a command prints, with its `file`.
    pub fn functions(&self, arguments: &str) -> Vec<Value> {
        let mut functions = Vec::new();
        for line in self.run(&format!("{arguments} --format json")).output.lines() {
            let report: Value = serde_json::from_str(line).unwrap();
            for mut function in report["functions"].as_array().unwrap().iter().cloned() {
                function["file"] = report["file"].clone();
                functions.push(function);
            }
        }
        functions
    }
}

fn finish(folder: &Path, program: &str, arguments: &str) -> Run {
    let finished = Command::new(program).args(arguments.split(' ')).current_dir(folder).output();
    let finished = finished.unwrap_or_else(|error| panic!("this test needs `{program}`: {error}"));
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: finished.status.code().expect("it was killed by a signal"),
        output: text(finished.stdout),
        errors: text(finished.stderr),
    }
}

/// Fails, showing the text, unless it holds each part.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
