//! Runs the real binary in a folder of its own.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::Value;

use crate::small_graphs::Sample;

pub const BINARY: &str = env!("CARGO_BIN_EXE_fpls-par");

pub fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that has the sample as `graph.txt`.
    pub fn with(sample: &Sample) -> Self {
        let folder = Self::new();
        folder.write("graph.txt", sized_list(sample));
        folder
    }

    /// A folder that has all the files of a folder of fixtures.
    pub fn copy_of(fixtures: &str) -> Self {
        let folder = Self::new();
        for file in std::fs::read_dir(fixture(fixtures)).unwrap().map(Result::unwrap) {
            folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
        folder
    }

    /// The last measure of each link that a question has, by its two labels with a blank between them.
    #[track_caller]
    pub fn links(&self, question: &str) -> BTreeMap<String, f64> {
        self.run(&format!(
            "solve {question} --skip-unreachable -t 60 --restarts 1 --write-links links.csv"
        ))
        .exits(0);
        let link = |line: &str| {
            let cells = Vec::from_iter(line.split(','));
            (cells[..2].join(" "), cells[cells.len() - 1].parse().unwrap())
        };
        self.read("links.csv").lines().skip(1).map(link).collect()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Ended {
        let mut command = assert_cmd::Command::new(BINARY);
        Ended::of(
            command
                .args(arguments.split_whitespace())
                .current_dir(self.path(""))
                .write_stdin(input),
        )
    }

    /// Runs a shell line in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Ended {
        Ended::of(
            assert_cmd::Command::new("sh").args(["-c", line, BINARY]).current_dir(self.path("")),
        )
    }
}

impl Ended {
    fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.timeout(std::time::Duration::from_secs(120)).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in {self:#?}"
        );
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// In a degree of a great circle.
pub const METRES: f64 = 111_195.080_2;

#[track_caller]
pub fn assert_links(found: &BTreeMap<String, f64>, expected: &[(&str, f64)], tolerance: f64) {
    let is_there = |(pair, value): &(&str, f64)| {
        found.get(*pair).is_some_and(|own| (own - value).abs() <= tolerance)
    };
    assert!(found.len() == expected.len() && expected.iter().all(is_there), "{found:?}");
}

pub fn sized_list(sample: &Sample) -> String {
    let edges = String::from_iter(sample.edges.iter().map(|(a, b)| format!("{a} {b}\n")));
    format!("{} {}\n{edges}", sample.count, sample.edges.len())
}
