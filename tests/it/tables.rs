//! Tables as planners have them: each gives the right graph, or a refusal whose advice does.

use fpls_par::{Graph, ReadOptions};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::command::Folder;

fn with_tables() -> Folder {
    Folder::copy_of("tables")
}

/// A case has its arguments, what a run must give, and what a refusal must say if one is allowed.
#[cfg(unix)]
#[test]
fn each_table_gives_its_graph_or_names_the_flag() {
    let folder = with_tables();
    let cases = folder.read("cases.tsv");
    let has_cbc = cfg!(any(feature = "bundled-cbc", feature = "system-cbc"));
    for case in cases.lines().skip(1).filter(|case| has_cbc || !case.contains("--prove")) {
        let fields = Vec::from_iter(case.split('\t').chain(["", ""]));
        let ended = folder.shell(&format!("\"$0\" {}", fields[0]));
        if ended.code != Some(0) || fields[1].is_empty() {
            assert!(!fields[2].is_empty(), "{case}: {ended:?}");
            ended.exits(2).says(fields[2]);
            continue;
        }
        let (said, result) = (ended.stderr.clone(), ended.json());
        for (key, value) in fields[1].split(' ').filter_map(|want| want.split_once('=')) {
            let found = if ["vertices", "edges"].contains(&key) {
                &result["graph"][key]
            } else {
                &result[key]
            };
            let holds = match key {
                "says" => said.to_lowercase().contains(&value.to_lowercase()),
                "has" => result["vertices"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .any(|label| label.to_string().trim_matches('"') == value),
                _ => {
                    found.as_array().map_or(found.to_string(), |list| list.len().to_string())
                        == value.to_lowercase()
                }
            };
            assert!(holds, "{case}: not {key}={value} in {result} or {said}");
        }
    }
}

type Column = (String, Vec<String>);

/// Columns that have no job here, under their usual names.
fn extras(rows: usize, rng: &mut ChaCha8Rng) -> Vec<Column> {
    type Cell = fn(usize, u32) -> String;
    let kinds: [(&[&str], Cell); 7] = [
        (&["No", "index", "FID", ""], |row, _| (row + 1).to_string()),
        (&["Line", "ref", "asset"], |row, _| format!("L{}", 3 * row + 7)),
        (&["built", "Date", "start_date"], |_, draw| {
            format!("20{:02}-03-{:02}", draw % 24, 1 + draw % 28)
        }),
        (&["length_km", "r", "Length (m)"], |_, draw| format!("{}.{}5", draw % 90, draw % 7)),
        (&["weight", "circuits", "Capacity"], |_, draw| (1 + draw % 9).to_string()),
        (&["owner", "Type", "zone"], |_, draw| {
            ["North Grid", "Civic", "Delta"][draw as usize % 3].into()
        }),
        (&["voltage", "year", "age"], |_, draw| (1950 + draw % 70).to_string()),
    ];
    let count = rng.random_range(1..=4);
    let picked = Vec::from_iter(kinds.choose_multiple(rng, count));
    picked
        .into_iter()
        .map(|(names, cell)| {
            (
                names.choose(rng).unwrap().to_string(),
                (0..rows).map(|row| cell(row, rng.random())).collect(),
            )
        })
        .collect()
}

/// Shuffles the columns, and now and then gives them all meaningless names.
fn written(mut columns: Vec<Column>, rng: &mut ChaCha8Rng) -> String {
    columns.shuffle(rng);
    let meaningless = [
        ["foo", "bar", "baz", "qux", "zork", "grue", "plugh"],
        ["V1", "V2", "V3", "V4", "V5", "V6", "V7"],
    ];
    if let Some(names) = meaningless.get(rng.random_range(0..8)) {
        columns.iter_mut().zip(names).for_each(|(column, name)| column.0 = name.to_string());
    }
    let delimiter = *[",", ";", "\t"].choose(rng).unwrap();
    let line = |cell: &dyn Fn(&Column) -> String| {
        Vec::from_iter(columns.iter().map(cell)).join(delimiter) + "\n"
    };
    line(&|column| column.0.clone())
        + &String::from_iter(
            (0..columns[0].1.len()).map(|row| line(&|column| column.1[row].clone())),
        )
}

/// Whether the table was read. Panics unless it gave the graph, or a refusal that names a flag.
fn is_read(text: &str, options: &ReadOptions, expected: &Graph) -> bool {
    match Graph::from_reader(text.as_bytes(), options) {
        Ok(graph) => {
            {
                // Under meaningless names, any column of unique values may label the points.
                let may_be_relabelled =
                    options.radius.is_some() && (text.starts_with("foo") || text.starts_with("V1"));
                let counts = |graph: &Graph| {
                    (graph.vertex_count(), graph.edge_count(), graph.component_count())
                };
                let is_same = graph.fingerprint() == expected.fingerprint()
                    || may_be_relabelled && counts(&graph) == counts(expected);
                assert!(is_same, "{:?}\n{text}", graph.notes());
            }
        }
        Err(error) => {
            assert!(error.to_string().contains(" --"), "{error}\n{text}");
            return false;
        }
    }
    true
}

fn label(style: usize, vertex: usize) -> String {
    [
        vertex.to_string(),
        (vertex + 1).to_string(),
        (1001 + 7 * vertex).to_string(),
        format!("st{vertex}"),
        format!("Site {vertex}"),
    ][style]
        .clone()
}

#[test]
fn a_table_of_edges_never_gives_another_graph() {
    const NAMES: [[&str; 2]; 10] = [
        ["Source", "Target"],
        ["from_bus", "to_bus"],
        ["bus0", "bus1"],
        ["Device A", "Device B"],
        ["u", "v"],
        ["FromNodeID", "ToNodeID"],
        [":START_ID", ":END_ID"],
        ["Knoten1", "Knoten2"],
        ["von", "nach"],
        ["upstream", "downstream"],
    ];
    let (mut rng, tables) = (ChaCha8Rng::seed_from_u64(1), 2000);
    let is_read = |_: &usize| {
        let (count, style) = (rng.random_range(8..40), rng.random_range(0..5));
        let mut edges =
            Vec::from_iter((1..count).map(|vertex| (rng.random_range(0..vertex), vertex)));
        edges.extend(
            (0..rng.random_range(0..count))
                .map(|_| (rng.random_range(0..count / 2), rng.random_range(count / 2..count))),
        );
        edges.sort_unstable();
        edges.dedup();
        if rng.random() {
            edges.shuffle(&mut rng);
        }
        let (tails, heads): (Vec<_>, Vec<_>) =
            edges.iter().map(|&(a, b)| (label(style, a), label(style, b))).unzip();
        let expected = Graph::from_edges(tails.iter().zip(&heads)).unwrap();
        let ([from, to], mut columns) =
            (NAMES.choose(&mut rng).unwrap(), extras(edges.len(), &mut rng));
        columns.extend([(from.to_string(), tails), (to.to_string(), heads)]);
        is_read(&written(columns, &mut rng), &ReadOptions::default(), &expected)
    };
    let refused = tables - (0..tables).filter(is_read).count();
    println!("refused {refused} of {tables} tables of edges");
    assert!(5 * refused < tables, "refused {refused}");
}

#[test]
fn a_table_of_points_never_gives_another_graph() {
    const NAMES: [[&str; 3]; 4] = [
        ["id", "x", "y"],
        ["Sensor ID", "POINT_X", "POINT_Y"],
        ["station", "Easting", "Northing"],
        ["Name", "posX (m)", "posY (m)"],
    ];
    let (mut rng, tables, mut options) =
        (ChaCha8Rng::seed_from_u64(2), 1000, ReadOptions::default());
    options.radius = Some(30.0);
    let is_read = |_: &usize| {
        let (count, style) = (rng.random_range(8..30), rng.random_range(0..5));
        let ids = Vec::from_iter((0..count).map(|vertex| label(style, vertex)));
        let [xs, ys] = [(); 2].map(|()| {
            Vec::from_iter((0..count).map(|_| format!("{:.2}", 99.0 * rng.random::<f64>())))
        });
        let plain =
            String::from_iter((0..count).map(|at| format!("{},{},{}\n", ids[at], xs[at], ys[at])));
        let expected = Graph::from_reader(format!("id,x,y\n{plain}").as_bytes(), &options).unwrap();
        let mut columns = extras(count, &mut rng);
        columns.extend(
            NAMES.choose(&mut rng).unwrap().map(String::from).into_iter().zip([ids, xs, ys]),
        );
        is_read(&written(columns, &mut rng), &options, &expected)
    };
    let refused = tables - (0..tables).filter(is_read).count();
    println!("refused {refused} of {tables} tables of points");
    assert!(3 * refused < tables, "refused {refused}");
}

#[test]
fn the_advice_of_a_refusal_gives_the_graph() {
    let folder = with_tables();
    folder.write("numbers.csv", "foo,bar,baz\n1,2,3\n2,3,4\n3,2,5\n4,4,1\n5,3,5\n6,2,1\n");
    for (file, vertices) in [("numbers.csv", 5), ("node-id.json", 2), ("ends-are-objects.json", 2)]
    {
        let refusal = folder.run(&format!("exact {file}")).exits(2).stderr;
        let advice =
            Vec::from_iter(refusal.split_once("as in ").unwrap().1.split_whitespace().take(2))
                .join(" ");
        assert_eq!(
            folder.run(&format!("exact {file} {advice}")).exits(0).json()["graph"]["vertices"],
            vertices
        );
    }
}

#[test]
fn a_header_with_no_rows_is_no_edge() {
    let folder = Folder::new();
    for header in ["source,target\n", "name,bus0,bus1,x\n", "Device A,Port A,Device B,Port B\n"] {
        folder.write("empty.csv", header);
        folder.run("solve empty.csv").exits(2).says("no vertices");
    }
}

#[test]
fn the_choices_are_told_and_stored() {
    let folder = with_tables();
    folder
        .run("exact grid-lines.csv -o lines.json")
        .exits(0)
        .says("ends: bus0, bus1; ignored: name, x");
    assert_eq!(folder.json("lines.json")["graph"]["read_options"]["columns"][1], "bus1");
    folder.write("prices.csv", "No,Bus,capex\n1,2,5\n2,1,1\n3,3,1\n");
    folder.run("exact path3.csv --sites prices.csv --cost capex -o plan.json").exits(0);
    folder.run("verify plan.json").exits(0).says("cost 2");
    folder
        .run("exact points-with-role.csv --radius 10 --clusters c.xlsx -o roles.json")
        .exits(0)
        .says("looks like a cost")
        .says("says .xlsx");
    folder.run("verify roles.json").exits(0).says("size 2");
}

#[test]
fn a_run_that_goes_on_from_an_old_solution_keeps_its_labels() {
    let folder = with_tables();
    for _ in 0..2 {
        folder
            .run("solve motes-id-last.csv --radius 30 --resume -o released-id-last.json")
            .exits(0);
        folder.run("verify released-id-last.json").exits(0);
    }
    let repair = folder
        .run("exact motes-numbered.csv --radius 30 --keep released-numbered.json")
        .exits(0)
        .json();
    assert_eq!(repair["added"], serde_json::json!([]));
}

#[test]
fn a_plan_is_checked_against_a_changed_network() {
    let folder = Folder::new();
    folder.write("before.csv", "source,target\na,b\nb,c\nc,d\nd,e\n");
    folder.write("shorter.csv", "source,target\na,b\nb,c\nc,d\n");
    folder.write("longer.csv", "source,target\na,b\nb,c\nc,d\nd,e\ne,f\n");
    folder.run("exact before.csv --forbid e -o plan.json").exits(0);
    folder.run("verify plan.json --graph shorter.csv").exits(2).says("--changed");
    folder.run("verify plan.json --graph shorter.csv --changed").exits(0);
    folder
        .run("verify plan.json --graph longer.csv --changed")
        .exits(1)
        .says("\"f\" is not dominated");
}

#[test]
fn maps_keep_the_coordinates_and_the_labels_as_text() {
    let folder = Folder::new();
    let table = "name,lat,lon\n=1+1,48.1,11.5\n</b>,48.103,11.5\nc,48.106,11.5\n";
    folder.pipe("exact --radius 450 -o plan.json", table).exits(0);
    folder.run("draw plan.json -o map.geojson").exits(0);
    let features = folder.json("map.geojson")["features"].take();
    let head = features
        .as_array()
        .unwrap()
        .iter()
        .find(|feature| feature["properties"]["chosen"] == true)
        .unwrap();
    assert_eq!(head["properties"]["id"], "</b>");
    assert_eq!(head["geometry"]["coordinates"], serde_json::json!([11.5, 48.103]));
    folder
        .run("draw plan.json --output-format graphml")
        .exits(0)
        .says(r#"<data key="x">11.5</data>"#);
}

#[test]
fn a_plan_from_several_tables_verifies_and_goes_on() {
    let folder = with_tables();
    for question in [
        "two-tables-a.csv --candidates-in site_id --max minutes=15 --sites two-tables-a-sites.csv --sites two-tables-a-people.csv --demand people --budget 8",
        "absent-client-a.csv --candidates-in to_id --max travel_time=15 --sites absent-client-a-people.csv --demand population --budget 1",
        "valhalla.json --candidates-in rows --max time=60",
    ] {
        folder.run(&format!("exact {question} -o plan.json")).exits(0);
        folder.run("verify plan.json --prove --prover auto").exits(0);
        folder.run("draw plan.json -o plan.svg").exits(0);
        folder.run(&format!("exact {question} --resume -o plan.json -t 0")).exits(0);
        assert_eq!(folder.json("plan.json")["optimal"], true);
    }
}
