//! Runs the command, and measures the whole process. Memory is read on Linux only.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub const BINARY: &str = env!("CARGO_BIN_EXE_fpls-par");

pub struct Measured {
    pub seconds: f64,
    /// The peak of the process and its children together.
    pub mebibytes: f64,
    pub solution: serde_json::Value,
}

impl Measured {
    /// By its JSON pointer.
    pub fn figure(&self, key: &str) -> f64 {
        self.solution.pointer(key).and_then(serde_json::Value::as_f64).unwrap_or(f64::NAN)
    }
}

/// `line` is the command and its flags.
pub fn measure(line: &str, graph: &Path) -> Outcome<Measured> {
    watch(line, graph, |_, _| {})
}

/// `watch` gets the process's id and age again and again.
pub fn watch(line: &str, graph: &Path, mut watch: impl FnMut(u32, Duration)) -> Outcome<Measured> {
    let folder = tempfile::tempdir()?;
    let (output, start) = (folder.path().join("solution.json"), Instant::now());
    let mut command = Command::new(BINARY);
    command.args(line.split(' ')).arg(graph).args(["--quiet", "-o"]).arg(&output);
    let (mut child, mut peak) = (command.spawn()?, 0f64);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        let own = child.id().to_string();
        let others: f64 = children(&own).split_whitespace().map(|id| kibibytes(id, "VmRSS:")).sum();
        peak = peak.max(kibibytes(&own, "VmHWM:")).max(kibibytes(&own, "VmRSS:") + others);
        watch(child.id(), start.elapsed());
        std::thread::sleep(Duration::from_millis(2));
    };
    let seconds = start.elapsed().as_secs_f64();
    if !status.success() {
        return Err(format!("{line} failed: {status}").into());
    }
    let solution = serde_json::from_slice(&fs::read(output)?)?;
    Ok(Measured { seconds, mebibytes: peak / 1024.0, solution })
}

fn children(id: &str) -> String {
    let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect()
}

fn kibibytes(id: &str, key: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
    let value = status.split_whitespace().skip_while(|&word| word != key).nth(1);
    value.and_then(|text| text.parse().ok()).unwrap_or(0.0)
}

/// Writes a unit-disk graph of mean degree 10.
pub fn unit_disk(path: &Path, count: u32) -> Outcome {
    unit_disk_of_degree(path, count, 10.0)
}

pub fn unit_disk_of_degree(path: &Path, count: u32, degree: f64) -> Outcome {
    let side = (f64::from(count) * std::f64::consts::PI / degree).sqrt();
    let flags = format!("generate udg --quiet --vertices {count} --area {side} --radius 1 -o");
    Command::new(BINARY)
        .args(flags.split(' '))
        .arg(path)
        .status()?
        .success()
        .then_some(())
        .ok_or("generate failed".into())
}
