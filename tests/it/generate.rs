//! `fpls-par generate`

use crate::command::Folder;

const UDG: &str = "generate udg --vertices 80 --area 100 --radius 16";

#[test]
fn a_seed_gives_one_connected_graph_as_edges_and_as_points() {
    let folder = Folder::new();
    let edges = folder.run(&format!("{UDG} --seed 5")).exits(0).stdout;
    assert_eq!(edges, folder.run(&format!("{UDG} --seed 5")).stdout);
    assert_ne!(edges, folder.run(&format!("{UDG} --seed 6")).stdout);
    let points = folder.run(&format!("{UDG} --seed 5 --output-format points")).exits(0).stdout;
    let of_edges = folder.pipe("solve --restarts 1 --components reject", edges).exits(0).json();
    let of_points = folder.pipe("solve --restarts 1 --radius 16", points).exits(0).json();
    assert_eq!(of_edges["graph"]["vertices"], 80);
    assert_eq!(of_edges["graph"]["fingerprint"], of_points["graph"]["fingerprint"]);
}

#[test]
fn a_radius_that_cannot_connect_is_an_error() {
    Folder::new()
        .run("generate udg --vertices 50 --area 1000 --radius 1")
        .exits(2)
        .says("cannot connect 50 points");
}
