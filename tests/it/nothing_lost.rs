//! Signals, and outputs that cannot be written.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::command::{BINARY, Folder};
use crate::small_graphs::Sample;

/// The program, which would inherit an ignored SIGHUP if the tests run under `nohup`.
#[allow(unsafe_code, reason = "only a foreign call can reset a signal")]
fn hearing_hang_ups() -> Command {
    let mut command = Command::new(BINARY);
    // SAFETY: `signal` takes integers, and may be called between `fork` and `exec`.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            Ok(())
        });
    }
    command
}

/// Starts a long run, and waits until it has refreshed `sol.json`.
fn running(folder: &Folder, command: &str) -> Child {
    let arguments = [command, "graph.txt", "--time-limit", "100", "--quiet", "-o", "sol.json"];
    let mut child =
        hearing_hang_ups().args(arguments).current_dir(folder.path("")).spawn().unwrap();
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
fn ctrl_c_sigterm_and_sighup_write_the_best_set_and_exit_0() {
    for (command, name) in [("solve", "INT"), ("solve", "TERM"), ("solve", "HUP"), ("exact", "INT")]
    {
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

#[test]
fn a_job_under_nohup_outlives_its_terminal() {
    let folder = Folder::with(&Sample::tangle(600));
    let line = r#"trap '' HUP; "$0" solve graph.txt -t 1.5 -o sol.json & p=$!
        until [ -s sol.json ]; do sleep 0.02; done; kill -HUP $p; wait $p"#;
    folder.shell(line).exits(0);
    assert_eq!(folder.json("sol.json")["run"]["stop_reason"], "time_limit");
}

#[test]
fn going_on_from_a_file_never_leaves_it_worse() {
    let folder = Folder::with(&Sample::grid(8));
    folder.run("exact graph.txt -o sol.json").exits(0);
    for flags in ["--initial sol.json", "--initial ./sol.json --algorithm fpls", "--resume"] {
        folder
            .run(&format!("solve graph.txt {flags} -t 0 -o sol.json"))
            .exits(0)
            .says("earlier file");
        let solution = folder.json("sol.json");
        assert_eq!([&solution["size"], &solution["lower_bound"]], [20, 20]);
        assert_eq!([&solution["optimal"], &solution["run"]["bound_inherited"]], [true, true]);
    }
    folder.run("solve graph.txt --resume --output-format pace -o sol.json").exits(2).says("bound");
}

#[test]
fn several_initial_files_are_merged_and_keep_their_best_bound() {
    let folder = Folder::with(&Sample::grid(8));
    folder.run("exact graph.txt -o proved.json").exits(0);
    folder.run("solve graph.txt -t 0 -o rough.json").exits(0);
    for line in [
        "graph.txt --initial rough.json proved.json",
        "--initial proved.json rough.json graph.txt",
        "--initial rough.json graph.txt --initial proved.json",
        "--initial rough.json proved.json < graph.txt",
    ] {
        let merged = folder.shell(&format!("$0 solve -t 0 {line}")).exits(0).json();
        assert!(
            merged["size"] == 20
                && merged["optimal"] == true
                && merged["run"]["bound_inherited"] == true,
            "{line}"
        );
    }
    // The bound of another question is not kept.
    let other = folder
        .run("solve graph.txt --initial proved.json --new-cost 0 --keep rough.json -t 0")
        .exits(0)
        .json();
    assert!(other["run"]["bound_inherited"].is_null());

    // Each is wasteful in another end of one part.
    let path = Folder::with(&Sample::path(81));
    for (name, from) in [("a.sol", 0), ("b.sol", 60)] {
        let wasteful = (0..81).filter(|vertex| {
            vertex % 2 == 1 && !(from..from + 20).contains(vertex)
                || vertex % 2 == 0 && (from..=from + 20).contains(vertex)
        });
        path.write(name, format!("{:?}", Vec::from_iter(wasteful)));
    }
    let merged = path
        .run("solve graph.txt --initial a.sol b.sol -t 0 --without reductions,greedy")
        .exits(0)
        .json();
    assert_eq!(merged["size"], 40);
}

#[test]
fn a_false_bound_in_the_file_stops_no_search_and_is_dropped() {
    let folder = Folder::with(&Sample::grid(8));
    let mut solution = folder.run("solve graph.txt -t 0").exits(0).json();
    assert!(solution["size"].as_u64() > Some(20));
    solution["lower_bound"] = solution["size"].clone();
    folder.write("sol.json", solution.to_string());
    folder.run("exact graph.txt --resume -o sol.json").exits(0).says("is false");
    assert_eq!(folder.json("sol.json")["lower_bound"], 20);
}

#[test]
fn of_two_runs_of_one_job_the_worse_does_not_replace_the_better() {
    let folder = Folder::with(&Sample::grid(8));
    folder.run("exact graph.txt -o best.json").exits(0);
    // The run starts before there is a file, and waits for its graph until the other has ended.
    let line = r#"mkfifo late; "$0" solve late -t 0 --resume -o sol.json & p=$!
        { cp best.json sol.json; cat graph.txt; } > late; wait $p"#;
    folder.shell(line).exits(0);
    assert_eq!(
        [&folder.json("sol.json")["size"], &folder.json("sol.json")["lower_bound"]],
        [20, 20]
    );
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::with(&Sample::path(5));
    folder.run("solve graph.txt -o sol.json").exits(0);
    folder.write("all.g6", "A_\n");
    folder.shell("ln sol.json twin.svg").exits(0);
    let before = ["graph.txt", "sol.json", "all.g6"].map(|name| folder.read(name));
    for input in ["graph.txt", "sol.json", "twin.svg"] {
        for flag in ["--write-model", "--trace", "--clusters"] {
            folder
                .run(&format!("exact graph.txt --initial sol.json {flag} {input}"))
                .exits(2)
                .says("an input");
        }
        folder
            .run(&format!("draw sol.json --output-format svg -o {input}"))
            .exits(2)
            .says("an input");
    }
    folder.run("exact all.g6 --each -o all.g6").exits(2).says("an input");
    folder
        .shell("$0 solve graph.txt --initial - --trace sol.json < sol.json")
        .exits(2)
        .says("an input");
    folder.run("bench graph.txt all.g6 -t 0 -o graph.txt").exits(2).says("cannot write");
    assert_eq!(["graph.txt", "sol.json", "all.g6"].map(|name| folder.read(name)), before);
}

/// The bodies of the scripts in the manual, each run once in earnest and then with no time at all.
#[test]
fn the_slurm_recipes_keep_their_work_when_requeued() {
    let manual = include_str!("../../docs/campaigns.md");
    let folder = Folder::new();
    folder.write("samples/network.txt", crate::command::sized_list(&Sample::grid(8)));
    let run = |script: &str| {
        let script = script.replace("fpls-par", r#""$0""#);
        folder.shell(&format!("SLURM_CPUS_PER_TASK=2 SLURM_ARRAY_TASK_ID=1\n{script}")).exits(0);
    };
    let scripts =
        manual.split("    #!/bin/sh\n").skip(1).map(|rest| rest.split("\n\n").next().unwrap());
    let [shards, seeds] = Vec::from_iter(scripts)[..] else { panic!("expected two scripts") };
    run(shards);
    run(seeds);
    let (results, size) = (folder.read("shard1.csv"), folder.json("seed1.json")["size"].clone());
    run(shards);
    run(&seeds.replace("--time-limit 2", "--time-limit 0"));
    assert_eq!((folder.read("shard1.csv"), &folder.json("seed1.json")["size"]), (results, &size));
}

#[test]
fn a_list_keeps_its_whole_lines_through_any_signal() {
    let cycles = (0..500).map(|vertex| (vertex, vertex / 5 * 5 + (vertex + 1) % 5));
    for name in ["INT", "KILL"] {
        let folder = Folder::with(&Sample::new(500, cycles.clone()));
        let arguments = ["exact", "graph.txt", "--quiet", "--all", "all.jsonl", "-o", "sol.json"];
        let mut child =
            Command::new(BINARY).args(arguments).current_dir(folder.path("")).spawn().unwrap();
        while !folder.path("all.jsonl").metadata().is_ok_and(|file| file.len() > 0) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        signal(&child, name);
        assert_eq!(child.wait().unwrap().success(), name == "INT");
        let list = folder.read("all.jsonl");
        // The system may cut the one write short that a kill falls in.
        let lines = Vec::from_iter(
            list.split_inclusive('\n').filter(|line| name == "INT" || line.ends_with('\n')),
        );
        assert!(lines.iter().all(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["size"] == 200));
        assert!(name == "KILL" || folder.json("sol.json")["listed"] == lines.len());
        folder.run("verify sol.json").exits(0);
    }
}

#[test]
fn no_output_overwrites_any_input() {
    let inputs = [
        ("clients.csv", "id,x,y\na,0,0\nb,9,0\n"),
        ("candidates.csv", "id,x,y\np,4,0\nq,5,0\n"),
        ("sites.csv", "id,cost\np,2\nq,3\n"),
        ("more.csv", "id,role\np,required\n"),
        ("old.json", "[\"p\"]"),
        ("start.json", "[\"p\"]"),
        ("graph.txt", "1 2\n2 3\n"),
        ("places.csv", "id,x,y\n1,0,0\n2,1,0\n3,2,0\n"),
    ];
    let folder = Folder::new();
    inputs.iter().for_each(|(name, text)| folder.write(name, text));
    for run in [
        "clients.csv --radius 6 --candidates candidates.csv --sites sites.csv --sites more.csv --keep old.json --initial start.json",
        "graph.txt --positions places.csv",
    ] {
        for (name, text) in inputs.iter().filter(|(name, _)| run.contains(name)) {
            // A solution may take the place of the one that it goes on from.
            let flags =
                ["-o", "--all", "--membership", "--write-model", "--trace", "--certificate"];
            for flag in &flags[usize::from(name.ends_with(".json"))..] {
                folder.run(&format!("exact {run} {flag} {name}")).exits(2).says("cannot write");
                assert_eq!(folder.read(name), *text, "{flag}");
            }
        }
    }
}

/// Six triangles, which have 729 optima.
fn with_triangles() -> Folder {
    let folder = Folder::new();
    let triangle = |at| format!("a{at} b{at}\nb{at} c{at}\nc{at} a{at}\n");
    folder.write("graph.txt", String::from_iter((0..6).map(triangle)));
    folder
}

const LISTING: &str = "exact graph.txt --problem plain --count --all all.jsonl";

#[test]
fn a_resumed_run_with_no_time_keeps_the_count_the_list_and_the_membership() {
    let folder = with_triangles();
    let job = format!("{LISTING} --membership members.csv --resume -o sol.json");
    folder.run(&job).exits(0);
    let files = || ["all.jsonl", "members.csv"].map(|name| folder.read(name));
    let finished = files();
    folder.run(&format!("{job} -t 0")).exits(0);
    assert_eq!(folder.json("sol.json")["count"], "729");
    assert_eq!((finished[0].lines().count(), &finished), (729, &files()));
}

#[test]
fn two_runs_that_share_a_list_leave_one_whole_list() {
    let folder = with_triangles();
    folder.shell(&format!("for seed in 1 2 3; do $0 {LISTING} --seed $seed & done; wait")).exits(0);
    let list = folder.read("all.jsonl");
    let sets = list
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap().to_string());
    assert_eq!(
        (list.lines().count(), std::collections::HashSet::<_>::from_iter(sets).len()),
        (729, 729)
    );
}

#[test]
fn a_list_on_a_full_disk_has_whole_lines_and_is_counted_rightly() {
    let folder = with_triangles();
    let ended = folder.shell(&format!("trap '' XFSZ; ulimit -f 3; exec $0 {LISTING}"));
    let list = folder.read("all.jsonl");
    assert!(ended.code != Some(0) && list.ends_with('\n') && list.lines().count() < 729);
    assert_eq!(ended.json()["listed"], list.lines().count());
}

#[cfg(target_os = "linux")]
#[test]
fn a_question_that_does_not_fit_the_memory_is_refused() {
    let folder = Folder::new();
    let points = String::from_iter((0..4000).map(|id| format!("{id},1,1\n")));
    folder.write("same.csv", format!("id,x,y\n{points}"));
    for aim in ["--survive", "--problem plain --budget 2"] {
        let run = format!("ulimit -v 700000; exec $0 solve same.csv --radius 1 --threads 1 {aim}");
        folder.shell(&run).exits(2).says("MiB more of memory");
    }
}

#[test]
fn a_stored_question_is_resumed_alike_by_the_command_and_the_library() {
    let questions = [
        "--problem total --hops 2",
        "--problem plain --cover 2",
        "--survive",
        "--budget 3",
        "--share 80%",
    ];
    for flags in questions {
        let folder = Folder::with(&Sample::tangle(24));
        let stored = folder.run(&format!("solve graph.txt {flags} -t 0")).exits(0).stdout;
        ["command.json", "library.json"].iter().for_each(|name| folder.write(name, &stored));
        folder.run("solve graph.txt --restarts 3 -j 1 --resume -o command.json").exits(0);

        let graph = fpls_par::Graph::read(folder.path("graph.txt"), &Default::default()).unwrap();
        let mut options = fpls_par::SolveOptions::default();
        (options.restarts, options.threads) = (Some(3), Some(1));
        (options.output, options.resume) = (Some(folder.path("library.json")), true);
        fpls_par::solve(&graph, &options).unwrap();

        let [before, command, library] =
            [stored, folder.read("command.json"), folder.read("library.json")]
                .map(|text| serde_json::from_str::<serde_json::Value>(&text).unwrap());
        for key in
            ["problem", "hops", "cover", "survive", "budget", "share", "question_fingerprint"]
        {
            assert!(before[key] == command[key] && before[key] == library[key], "{flags}: {key}");
        }
        assert_eq!(command["vertices"], library["vertices"], "{flags}");
    }
}
