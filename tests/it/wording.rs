//! What a result says of itself, in words and pictures.

use serde_json::json;

use crate::command::Folder;

const PATH: &str = "1 2\n2 3\n3 4\n4 5\n";

#[test]
fn failures_tell_lost_cover_from_lost_backup_and_from_a_split_network() {
    let folder = Folder::new();
    folder.write("path.txt", PATH);
    folder.write("bow.txt", "1 2\n1 3\n2 3\n3 4\n3 5\n4 5\n");
    folder.write("book.txt", "1 2\n1 3\n2 3\n1 4\n2 4\n");
    let failures = |set: &str, question: &str| {
        folder.write("set.json", set);
        let command = format!("verify set.json --failures --graph {question}");
        (folder.run(&command).exits(0).stdout, folder.run(&format!("{command} --json")).json())
    };

    let (text, verdict) = failures("[2, 4]", "path.txt --problem plain");
    assert!(text.contains("\"2\" cuts off clients: 1 (\"1\")"), "{text}");
    assert!(verdict["failures"][0].get("lose_backup").is_none());

    let (text, verdict) = failures("[1, 2]", "book.txt --problem plain --cover 2");
    assert!(
        text.contains("only take away backup: 2") && !text.contains("cuts off clients"),
        "{text}"
    );
    assert_eq!(verdict["failures"][0]["lose_backup"], json!([3, 4]));

    let (text, verdict) = failures("[1, 2, 3, 4, 5]", "bow.txt");
    assert!(
        text.contains("split the network") && !text.contains("no single failure breaks"),
        "{text}"
    );
    assert_eq!((&verdict["failures"], &verdict["cut_vertices"]), (&json!([]), &json!([3])));

    let (text, _) = failures("[1, 2]", "book.txt --problem plain");
    assert!(text.contains("no single failure breaks the plan"), "{text}");
}

#[test]
fn the_question_names_who_is_exempt_and_the_components() {
    let run = |flags: &str| Folder::new().pipe(&format!("exact - {flags}"), "1 2\n3 4\n4 5\n5 3\n");
    run("--problem plain --cover 2").says("twice, unless it is chosen itself");
    run("--problem connected --cover 2").says("connected among themselves in each of 2 components");
}

#[test]
fn a_repair_shows_its_real_cost() {
    let folder = Folder::new();
    folder.write("path.txt", PATH);
    folder.write("sites.csv", "vertex,cost\n1,5\n2,5\n3,5\n4,5\n5,5\n");
    folder.write("old.json", "[1]");
    let repair = "exact path.txt --sites sites.csv --problem plain --keep old.json --new-cost 1000";
    folder.run(&format!("{repair} -o new.json")).exits(0);
    assert_eq!(
        [&folder.json("new.json")["real_cost"], &folder.json("new.json")["cost"]],
        [10, 1010]
    );
    folder.run("verify new.json").exits(0).says("its real cost is 10");
    folder.run("draw new.json -o new.svg").exits(0);
    assert!(
        folder.read("new.svg").contains("cost of 10")
            && !folder.read("new.svg").contains("cost of 1,010")
    );
}

#[test]
fn a_repair_that_skips_more_clients_says_so() {
    let folder = Folder::new();
    folder.write("clients.csv", "id,x,y\na,0,0\nb,100,0\n");
    folder.write("sites.csv", "id,x,y\np,1,0\nq,99,0\n");
    let plan = "exact clients.csv --candidates sites.csv --radius 5 --skip-unreachable";
    folder.run(&format!("{plan} -o old.json")).exits(0);
    folder
        .run(&format!("{plan} --keep old.json --forbid q"))
        .exits(0)
        .says("the repair skips more clients");
}

#[test]
fn a_budget_that_can_cover_nobody_gets_a_warning() {
    let folder = Folder::new();
    folder.write("clients.csv", "id,x,y\na,0,0\nb,9,0\n");
    folder.write("sites.csv", "id,x,y\nfar,900,0\nnear,4,0\n");
    let plan = "exact clients.csv --candidates sites.csv --budget 1";
    folder.run(&format!("{plan} --radius 3")).exits(0).says("no client can be covered");
    folder.run(&format!("{plan} --radius 6 -o plan.json")).exits(0);
    folder.run("draw plan.json -o plan.svg").exits(0);
    assert!(folder.read("plan.svg").contains("class=\"scale\""));
}

#[test]
fn a_line_is_cut_at_the_antimeridian() {
    let folder = Folder::new();
    folder.write("fiji.csv", "id,lon,lat\na,179.99,0\nb,-179.99,0.01\n");
    folder.run("exact fiji.csv --radius 5000 -o plan.json").exits(0);
    folder.run("draw plan.json -o plan.geojson").exits(0);
    assert_eq!(
        folder.json("plan.geojson")["features"][2]["geometry"]["coordinates"],
        json!([[[179.99, 0.0], [180.0, 0.005]], [[-180.0, 0.005], [-179.99, 0.01]]])
    );
}
