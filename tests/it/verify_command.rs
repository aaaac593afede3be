//! `fpls-par verify`, and the solution files that it reads.

use crate::command::{Folder, fixture, sized_list};
use crate::small_graphs::Sample;

fn verdict(solution: impl AsRef<[u8]>) -> crate::command::Ended {
    let folder = Folder::with(&Sample::path(7));
    folder.write("sol", solution);
    folder.run("verify sol --graph graph.txt")
}

#[test]
fn a_rejection_names_its_witness() {
    verdict("[1, 3]").exits(1).says("vertex \"5\" is not dominated");
    verdict("[1, 4, 6]").exits(1).says("vertices \"2\" and \"3\" are not connected");
    verdict("[1, 3, 5, 9]").exits(1).says("no vertex \"9\"");
    verdict("[1, 3, 5, 3]").exits(1).says("\"3\" is listed twice");
    verdict(r#"{"size": 2, "vertices": [1, 3, 5]}"#).exits(1).says("the stated size is 2");
    verdict("4\n1\n3\n5\n").exits(1).says("the stated size is 4");
}

#[test]
fn sets_from_other_solvers_are_read() {
    let powershell = Vec::from_iter(
        "\u{feff}{\r\n\"vertices\": [1,3,5]\r\n}\r\n".encode_utf16().flat_map(u16::to_le_bytes),
    );
    verdict(powershell).exits(0);
    for text in [
        "3\n1\n3\n5\n",
        "c best\r\n3 \r\n\r\n5\r\n3\r\n1",
        "1\n3\n5\n",
        "\u{feff}1, 3, 5",
        "{1, 3, 5}",
        "[1.0, \"3\", 5]",
    ] {
        verdict(text).exits(0).says("of size 3");
    }
}

#[test]
fn a_first_line_that_may_be_size_or_vertex_is_not_guessed() {
    let folder = Folder::with(&Sample::path(7));
    folder.write("sol", "3\n0\n1\n5\n");
    folder.run("verify sol --graph graph.txt").exits(2).says("--solution-format");
    folder.run("verify sol --graph graph.txt --solution-format list").exits(0);
    folder.run("verify sol --graph graph.txt --solution-format pace").exits(1);
}

#[test]
fn a_damaged_or_newer_solution_exits_2() {
    verdict(r#"{"vertices": [1, 3"#).exits(2).says("cut short");
    verdict(r#"{"vertices": [[1]]}"#).exits(2).says("a number or a string");
    verdict(r#"{"format_version": 99}"#).exits(2).says("format version 99");
}

#[test]
fn the_graph_is_found_after_a_move_and_refused_after_a_change() {
    let folder = Folder::new();
    folder.write("old/graphs/graph.txt", sized_list(&Sample::path(7)));
    folder.run("solve old/graphs/graph.txt -o old/sol.json").exits(0);
    std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
    folder.run("verify new/sol.json").exits(0);
    folder.write("new/graphs/graph.txt", sized_list(&Sample::cycle(7)));
    folder.run("verify new/sol.json").exits(2).says("another graph");
    std::fs::remove_file(folder.path("new/graphs/graph.txt")).unwrap();
    folder.run("verify new/sol.json").exits(2).says("give --graph");
}

#[test]
fn solutions_of_format_version_1_open() {
    let folder = Folder::new();
    for name in ["solution-v1.json", "solution-v1-embedded.json", "solution-v1.pace", "ring.txt"] {
        folder.write(name, std::fs::read(fixture("released").join(name)).unwrap());
    }
    for arguments in
        ["solution-v1.json", "solution-v1-embedded.json", "solution-v1.pace --graph ring.txt"]
    {
        folder.run(&format!("verify {arguments}")).exits(0).says("of size 4");
    }
}
