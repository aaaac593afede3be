//! What refusals and warnings say.

use crate::command::{Folder, fixture};

/// Each flag that a message names, with its value.
fn advice(message: &str) -> Vec<String> {
    let words = Vec::from_iter(
        message.split_whitespace().map(|word| word.trim_matches(['`', ';', '.', ','])),
    );
    let flags = words.iter().enumerate().filter(|(_, word)| word.starts_with("--"));
    let with_value = |(at, &flag): (usize, &&str)| match flag {
        "--radius" => "--radius 5".into(),
        "--format" | "--columns" | "--header" | "--candidates-in" => {
            format!("{flag} {}", words[at + 1])
        }
        _ => flag.to_string(),
    };
    flags.map(with_value).collect()
}

#[test]
fn every_flag_that_a_refusal_names_works_when_given() {
    let (folder, mut followed) = (Folder::new(), 0);
    let files =
        ["refused", "habits"].into_iter().flat_map(|name| fixture(name).read_dir().unwrap());
    for path in files.map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        folder.write(name, std::fs::read(&path).unwrap());
        let ended = folder.run(&format!("solve {name} -t 0"));
        if ended.code == Some(2) && name != "expected.tsv" && !name.starts_with("points-") {
            for flag in advice(&ended.stderr) {
                folder.run(&format!("solve {name} -t 0 {flag}")).exits(0);
                followed += 1;
            }
        }
    }
    assert!(followed > 30);
}

#[test]
fn only_a_file_that_is_cut_short_is_called_so() {
    for (name, graph) in super::fixtures("refused") {
        let is_cut = name.contains("-cut") || name == "one-end.txt";
        assert_eq!(
            graph.unwrap_err().to_string().replace(&name, "").contains("cut short"),
            is_cut,
            "{name}"
        );
    }
}

#[test]
fn labels_that_look_alike_stay_apart_with_a_warning_that_shows_both() {
    let folder = Folder::new();
    for (a, b) in [
        ("Köln", "KÖLN"),
        ("New York", "New  York"),
        ("K\u{f6}ln", "Ko\u{308}ln"),
        ("a b", "a\u{a0}b"),
        ("7", "007"),
    ] {
        folder.write("graph.csv", format!("from,to\n{a},x\n{b},x\n"));
        let ended = folder.run("solve graph.csv").exits(0).says("warning: the labels");
        assert_eq!(
            ended.says(&format!("\"{a}\"")).says(&format!("\"{b}\"")).json()["graph"]["vertices"],
            3
        );
    }
    folder.write("graph.csv", "from,to\nKöln,Koln\nKoln,x\n");
    assert!(!folder.run("solve graph.csv").exits(0).stderr.contains("warning"));
}

/// `expected.tsv` says of each file whether it must be read, and which counts it has.
#[test]
fn files_as_other_tools_save_them_are_read_rightly_or_refused() {
    let (folder, table) =
        (Folder::new(), std::fs::read_to_string(fixture("habits/expected.tsv")).unwrap());
    for row in table.lines().skip(1) {
        let [name, flags, must, vertices, edges, _] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("{row}")
        };
        folder.write(name, std::fs::read(fixture("habits").join(name)).unwrap());
        let ended = folder.run(&format!("solve {name} -t 0 {flags}"));
        if must == "refuse" || must == "either" && ended.code != Some(0) {
            ended.exits(2);
        } else {
            let graph = &ended.exits(0).json()["graph"];
            assert_eq!(
                [&graph["vertices"], &graph["edges"]].map(ToString::to_string),
                [vertices, edges],
                "{name}"
            );
        }
    }
}

#[test]
fn gml_entities_become_their_letters() {
    let graph = fpls_par::Graph::read(fixture("habits/entities.gml"), &Default::default()).unwrap();
    fpls_par::verify(&graph, &Vec::from_iter((1..=12).map(|v| format!("Köln {v}")))).unwrap();
}

#[test]
fn a_stored_solution_settles_a_file_that_is_in_doubt() {
    let folder = Folder::new();
    folder.write("graph.csv", "0,1\n1,2\n2,3\n3,1\n");
    folder.run("solve graph.csv").exits(2);
    let mut solution = folder.run("solve graph.csv --header no").exits(0).json();
    solution["graph"]["read_options"]["header"].take();
    folder.write("sol.json", solution.to_string());
    folder.run("verify sol.json").exits(0);
    folder.run("verify sol.json --graph graph.csv").exits(0);
}
