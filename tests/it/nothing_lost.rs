//! Signals, and outputs that cannot be written.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::command::{BINARY, Folder};
use crate::small_graphs::Sample;

/// Starts a long run, and waits until it has refreshed `sol.json`.
fn running(folder: &Folder, command: &str) -> Child {
    let arguments = [command, "graph.txt", "--time-limit", "100", "--quiet", "-o", "sol.json"];
    let mut child =
        Command::new(BINARY).args(arguments).current_dir(folder.path("")).spawn().unwrap();
    while !folder.path("sol.json").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    child
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn ctrl_c_and_sigterm_write_the_best_set_and_exit_0() {
    for (command, name) in [("solve", "INT"), ("solve", "TERM"), ("exact", "INT")] {
        let folder = Folder::with(&Sample::tangle(600));
        let mut child = running(&folder, command);
        signal(&child, name);
        assert_eq!(child.wait().unwrap().code(), Some(0));
        assert_eq!(folder.json("sol.json")["run"]["stop_reason"], "interrupted");
        folder.run("verify sol.json").exits(0);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_second_ctrl_c_ends_a_run_that_cannot_write() {
    let folder = Folder::with(&Sample::tangle(600));
    folder.shell("mkfifo unread").exits(0);
    let arguments =
        ["solve", "graph.txt", "--time-limit", "100", "-o", "sol.json", "--trace", "unread"];
    let mut child = Command::new(BINARY)
        .args(arguments)
        .current_dir(folder.path(""))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stderr.take().unwrap()).lines().next().is_some());
    while child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(100));
        if folder.path("sol.json").exists() {
            signal(&child, "INT");
        }
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn after_kill_9_the_file_holds_a_set_to_go_on_from() {
    let folder = Folder::with(&Sample::tangle(600));
    let mut child = running(&folder, "solve");
    child.kill().unwrap();
    child.wait().unwrap();
    let size = folder.json("sol.json")["size"].as_u64();
    folder.run("solve graph.txt --initial sol.json --time-limit 0 -o sol.json").exits(0);
    assert!(folder.json("sol.json")["size"].as_u64() <= size);
}

#[test]
fn a_bad_output_is_refused_before_the_search() {
    let folder = Folder::with(&Sample::tangle(600));
    let graph = folder.read("graph.txt");
    folder.shell("ln -s graph.txt link.txt").exits(0);
    for output in ["graph.txt", "link.txt", "no/such/folder.json", ".", "a.json --trace a.json"] {
        folder
            .run(&format!("solve graph.txt --time-limit 1h -o {output}"))
            .exits(2)
            .says("cannot write");
    }
    folder.shell("$0 solve -o graph.txt < graph.txt").exits(2).says("input");
    assert_eq!(folder.read("graph.txt"), graph);
}

#[test]
fn devices_and_links_are_written_through() {
    let folder = Folder::with(&Sample::path(5));
    assert_eq!(folder.run("solve graph.txt -o /dev/stdout").exits(0).json()["size"], 2);
    assert_eq!(folder.run("solve graph.txt -o /dev/null").exits(0).stdout, "");
    folder.shell("ln -s real.json link.json && $0 solve graph.txt -o link.json").exits(0);
    assert!(folder.path("link.json").is_symlink() && folder.json("real.json")["size"] == 2);
}

#[test]
fn a_failed_write_spoils_no_earlier_file_and_loses_no_result() {
    let folder = Folder::with(&Sample::path(5000));
    folder.write("sol.json", "earlier");
    let ended =
        folder.shell("ulimit -f 1; $0 solve graph.txt -o sol.json").exits(2).says("cannot write");
    assert_eq!(
        (folder.read("sol.json").as_str(), ended.json()["size"].as_u64()),
        ("earlier", Some(2500))
    );
}

#[test]
fn a_closed_pipe_gives_no_panic() {
    let folder = Folder::with(&Sample::path(100_000));
    folder.shell("($0 solve graph.txt; echo exit $? >&2) | true").says("exit 2");
}

#[test]
fn claims_of_a_huge_size_are_refused_in_little_memory() {
    let folder = Folder::new();
    for header in
        ["p edge 1000000000000 1\ne 1 2\n", "1000000000000 1\n1 2\n", "p ds 190000000 1\n1 2\n"]
    {
        folder.write("graph.txt", header);
        folder.shell("ulimit -v 2000000; $0 solve graph.txt").exits(2).says("limit");
    }
    folder.write("bomb.zst", zstd::encode_all(&[b'\n'; 1 << 20][..], 1).unwrap().repeat(100_000));
    folder.shell("ulimit -v 2000000; $0 solve bomb.zst").exits(2).says("zstd data");
}
