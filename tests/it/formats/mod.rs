//! Reading graphs.

mod containers;
mod habits;
mod messages;

use std::io::Write;

use fpls_par::{Error, Format, Graph, ReadOptions};
use proptest::prelude::*;

use crate::command::{fixture, sized_list};
use crate::small_graphs::{Sample, samples, seeded};
use crate::solve::graph;

fn read(bytes: impl AsRef<[u8]>) -> Result<Graph, Error> {
    Graph::from_reader(bytes.as_ref(), &ReadOptions::default())
}

/// Each fixture of a folder, with the options that its name calls for.
fn fixtures(folder: &str) -> impl Iterator<Item = (String, Result<Graph, Error>)> {
    std::fs::read_dir(fixture(folder)).unwrap().map(|entry| {
        let (path, mut options) = (entry.unwrap().path(), ReadOptions::default());
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        options.radius = name.starts_with("points-").then_some(120.0);
        (name, Graph::read(path, &options))
    })
}

/// Every fixture is a triangle with a tail of two edges, in its own labels and quirks.
#[test]
fn each_quirk_is_read_as_the_same_graph() {
    let expected = graph(&Sample::new(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)])).fingerprint();
    let wrong = fixtures("read")
        .filter(|(_, graph)| !graph.as_ref().is_ok_and(|graph| graph.fingerprint() == expected));
    assert_eq!(Vec::from_iter(wrong.map(|(name, graph)| format!("{name}: {graph:?}"))), [""; 0]);
    assert!(fixtures("read").count() > 50);
}

#[test]
fn each_doubtful_file_is_refused_with_its_cause() {
    let causes = std::fs::read_to_string(fixture("refusals.tsv")).unwrap();
    let causes = std::collections::HashMap::<_, _>::from_iter(
        causes.lines().filter_map(|line| line.split_once('\t')),
    );
    let is_right = |name: &str, error: &Error| {
        [name, causes[name]].iter().all(|part| error.to_string().contains(part))
    };
    let wrong = fixtures("refused")
        .filter(|(name, result)| !result.as_ref().is_err_and(|error| is_right(name, error)));
    assert_eq!(Vec::from_iter(wrong.map(|(name, graph)| format!("{name}: {graph:?}"))), [""; 0]);
    assert_eq!(fixtures("refused").count(), causes.len());
}

#[test]
fn the_flag_that_a_refusal_names_settles_it() {
    let counts = |name: &str, change: fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        change(&mut options);
        let graph = Graph::read(fixture("refused").join(name), &options).unwrap();
        (graph.vertex_count(), graph.edge_count())
    };
    assert_eq!(counts("size-line-cut-short.txt", |options| options.ignore_counts = true), (5, 3));
    assert_eq!(counts("size-line-cut-short.txt", |options| options.header = Some(false)), (4, 3));
    assert_eq!(counts("not-square.mtx", |options| options.bipartite = true), (5, 3));
    assert_eq!(counts("konect-bipartite.txt", |options| options.bipartite = true), (4, 3));
    assert_eq!(counts("unknown-header.csv", |options| options.header = Some(true)), (4, 3));
    assert_eq!(
        counts("id-column-first.csv", |options| options.columns = vec!["P".into(), "q".into()]),
        (3, 2)
    );
    assert_eq!(
        counts("positions-without-radius.txt", |options| options.format = Some(Format::Edges)),
        (6, 3)
    );
}

#[test]
fn a_cycle_listed_in_order_is_not_taken_for_metis() {
    let text =
        format!("9 9\n{}", String::from_iter((1..=9).map(|v| format!("{v} {}\n", v % 9 + 1))));
    assert_eq!(read(text).unwrap().fingerprint(), graph(&Sample::cycle(9)).fingerprint());
}

#[test]
fn a_first_edge_with_huge_ids_is_no_size_line() {
    assert_eq!(read("1 18446744073709551615\n2 3\n").unwrap().edge_count(), 2);
}

#[test]
fn limits_on_lines_labels_and_nesting_are_named() {
    let long_line = format!("1 2\n3 {}\n", "4 ".repeat(600_000));
    let long_label = format!("a b\nb {}\n", "c".repeat(5000));
    for text in [
        long_line,
        long_label,
        format!("graph [ {}", "a [ ".repeat(200)),
        format!("<graphml>{}", "<a>".repeat(200)),
    ] {
        assert!(read(text).unwrap_err().to_string().contains("limit"));
    }
}

/// The sample in each format that keeps isolated vertices.
fn written(sample: &Sample) -> Vec<String> {
    let (count, edge_count) = (sample.count, sample.edges.len());
    let edges = |line: &dyn Fn(u32, u32) -> String| {
        String::from_iter(sample.edges.iter().map(|&(a, b)| line(a + 1, b + 1)))
    };
    let vertices = |line: &dyn Fn(u32) -> String| String::from_iter((1..=count).map(line));
    let with_loops = |line: &dyn Fn(u32, u32) -> String| vertices(&|v| line(v, v)) + &edges(line);
    let neighbours = |v| {
        edges(&|a, b| if a == v || b == v { format!("{} ", a + b - v) } else { String::new() })
            + "\n"
    };
    vec![
        format!("{count} {edge_count}\n{}", edges(&|a, b| format!("{a} {b}\n"))),
        format!("# comment\n{}", with_loops(&|a, b| format!("{}\t{}\n", a - 1, b - 1))),
        format!("Target;Source\n{}", with_loops(&|a, b| format!("\"v {a}\";\"v {b}\"\n"))),
        format!("p edge {count} {edge_count}\n{}", edges(&|a, b| format!("e {a} {b}\n"))),
        format!(
            "%%MatrixMarket matrix coordinate real symmetric\n{count} {count} {edge_count}\n{}",
            edges(&|a, b| format!("{b} {a} 0.5\n"))
        ),
        format!(
            "graph [\n{}{}]",
            vertices(&|v| format!("node [ id {v} ]\n")),
            edges(&|a, b| format!("edge [ source {a} target {b} ]\n"))
        ),
        format!(
            "<graphml><graph>{}{}</graph></graphml>",
            vertices(&|v| format!("<node id='{v}'/>")),
            edges(&|a, b| format!("<edge source='{a}' target='{b}'/>"))
        ),
        format!("{count} {edge_count}\n{}", vertices(&neighbours)),
    ]
}

fn compressed(bytes: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    gzip.write_all(bytes).and(bzip2.write_all(bytes)).unwrap();
    [gzip.finish(), bzip2.finish(), liblzma::encode_all(bytes, 0), zstd::encode_all(bytes, 1)]
        .map(Result::unwrap)
}

#[test]
fn a_cut_short_archive_or_sized_file_is_never_read_as_another_graph() {
    let sample = Sample::tangle(12);
    for archive in compressed(sized_list(&sample).as_bytes()) {
        assert!((0..archive.len()).all(|cut| read(&archive[..cut]).is_err()));
    }
    for text in [0, 3, 4, 5, 6, 7].map(|format| written(&sample).swap_remove(format)) {
        for (cut, _) in text.match_indices('\n').filter(|&(cut, _)| cut < text.trim_end().len()) {
            // DIMACS may count each edge twice, so exactly half a file can only get a note.
            let is_noted = |graph: Graph| graph.notes().iter().any(|note| note.contains("twice"));
            assert!(read(&text[..=cut]).map_or(true, is_noted), "{}", &text[..=cut]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_graph_reads_back_the_same_from_each_format(sample in samples(25), saving in 0..9usize) {
        // A lone `0 0` is an empty size line.
        prop_assume!(sample.count > 1);
        // METIS with two neighbours on every line is a list of edges too, and is refused.
        let degree = |v| sample.edges.iter().filter(|&&(a, b)| a == v || b == v).count();
        let formats = if (0..sample.count).all(|v| degree(v) == 2) { 7 } else { 8 };
        for text in &written(&sample)[..formats] {
            let utf16 = |order: fn(u16) -> [u8; 2]| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(order));
            let bytes = match saving {
                0..4 => compressed(text.as_bytes())[saving].clone(),
                4 => utf16(u16::to_le_bytes),
                5 => utf16(u16::to_be_bytes),
                6 => format!("\u{feff}{}", text.replace('\n', " \r\n")).into_bytes(),
                7 => text.replace('\n', "\r").into_bytes(),
                _ => text.clone().into_bytes(),
            };
            let fingerprint = read(bytes).map(|graph| graph.fingerprint()).map_err(|error| error.to_string());
            prop_assert_eq!(fingerprint, Ok(graph(&sample).fingerprint()), "{}", text);
        }
    }

    #[test]
    fn arbitrary_bytes_and_truncations_never_panic(sample in samples(8), noise: Vec<u8>, place: prop::sample::Index, as_points: bool) {
        let mut options = ReadOptions::default();
        options.radius = as_points.then_some(2.0);
        for text in written(&sample) {
            let (head, tail) = text.as_bytes().split_at(place.index(text.len()));
            for bytes in [head, &noise, &[head, &noise[..noise.len().min(2)], tail].concat()] {
                match Graph::from_reader(bytes, &options) {
                    Ok(graph) => prop_assert!(graph.vertex_count() > 0),
                    Err(error) => prop_assert!(matches!(error, Error::Read(_))),
                }
            }
        }
    }

    #[test]
    fn points_are_joined_just_when_within_the_radius(points in prop::collection::vec([-9..9i32, -9..9, 0..4], 1..40), radius in 1..8i32) {
        let rows = String::from_iter(points.iter().map(|[x, y, z]| format!("{},{},{}\n", f64::from(*x) / 10.0, f64::from(*y) / 10.0, f64::from(*z) / 10.0)));
        let mut options = ReadOptions::default();
        options.radius = Some(f64::from(radius) / 10.0);
        let count = points.len() as u32;
        let is_near = |&(a, b): &(u32, u32)| (0..3).map(|axis| (points[a as usize][axis] - points[b as usize][axis]).pow(2)).sum::<i32>() <= radius.pow(2);
        let expected = Sample::new(count, (0..count).flat_map(|b| (0..b).map(move |a| (a, b))).filter(is_near));
        prop_assert_eq!(Graph::from_reader(format!("x,y,z\n{rows}").as_bytes(), &options).unwrap().fingerprint(), graph(&expected).fingerprint());
    }
}
