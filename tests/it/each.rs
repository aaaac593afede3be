//! `solve --each` and `exact --each`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::command::{BINARY, Folder};
use crate::nauty::{graph6, sparse6};
use crate::small_graphs::Sample;

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_graph_on_five_vertices_comes_back_in_order_with_its_optimum() {
    let pairs = Vec::from_iter((0..5).flat_map(|b| (0..b).map(move |a| (a, b))));
    let sample =
        |bits: usize| Sample::new(5, (0..10).filter(|at| bits >> at & 1 == 1).map(|at| pairs[at]));
    let samples = Vec::from_iter((0..1 << 10).map(sample));
    let texts = Vec::from_iter(
        samples.iter().zip([graph6, sparse6].iter().cycle()).map(|(sample, write)| write(sample)),
    );
    for command in ["exact", "solve"] {
        let input = format!(">>graph6<<{}\r\n", texts.join("\r\n"));
        let answers =
            lines(&Folder::new().pipe(&format!("{command} --each -j 3"), input).exits(0).stdout);
        assert_eq!(answers.len(), samples.len());
        for ((answer, sample), text) in answers.iter().zip(&samples).zip(&texts) {
            let optimum = sample.optimum();
            let expected = json!({"graph": text, "size": optimum, "vertices": answer["vertices"], "lower_bound": optimum, "optimal": true});
            assert_eq!(*answer, expected);
            assert!(
                sample.accepts(
                    serde_json::from_value::<Vec<u32>>(answer["vertices"].clone()).unwrap()
                )
            );
        }
    }
}

#[test]
fn a_time_limit_is_for_each_graph_and_a_slow_one_keeps_its_place() {
    let (hard, folder) = (sparse6(&Sample::tangle(500)), Folder::new());
    folder.write(
        "all.s6.zst",
        zstd::encode_all(format!("{hard}\n?\n{hard}\n{hard}\nA_\n").as_bytes(), 1).unwrap(),
    );
    folder
        .run("exact all.s6.zst --each -t 0.2 -j 2 -o out.jsonl")
        .exits(0)
        .says("5 graphs, 2 of them optimal");
    let optimal = Vec::from_iter(
        lines(&folder.read("out.jsonl")).iter().map(|answer| answer["optimal"] == true),
    );
    assert_eq!(optimal, [false, true, false, false, true]);
}

#[test]
fn a_bad_line_is_named_and_the_answers_before_it_are_kept() {
    let folder = Folder::new();
    let ended = folder.pipe("exact --each", "A_\n\nBw\n1 2\nA_\n").exits(2).says("line 4");
    assert_eq!(lines(&ended.stdout).len(), 2);
    folder.write("out.jsonl", "earlier");
    folder.pipe("exact --each -o out.jsonl", "1 2\n").exits(2);
    assert_eq!(folder.read("out.jsonl"), "earlier");
    folder.pipe("solve --each --trace t.csv", "A_\n").exits(2);
    folder.pipe("solve --each --radius 2", "A_\n").exits(2).says("--components");
}

#[test]
fn an_answer_comes_before_the_stream_ends() {
    let mut command = Command::new(BINARY);
    command.args(["exact", "--each", "--quiet"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for graph in ["A_", "Bw"] {
        writeln!(input, "{graph}").unwrap();
        assert_eq!(lines(&answers.next().unwrap().unwrap())[0]["graph"], graph);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
