//! A random graph, written in each format with random habits, comes back as itself or is refused.

use std::io::Write;

use proptest::prelude::*;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::containers::{workbook, zipped};
use super::{compressed, read};
use crate::nauty::{graph6, sparse6};
use crate::small_graphs::{Sample, samples, seeded};
use crate::solve::graph;

/// A connected graph, and the habits of whoever writes it.
struct Writer<'a> {
    sample: &'a Sample,
    rng: ChaCha8Rng,
    /// In the order of the vertices, by the rules for labels.
    labels: Vec<String>,
    edges: Vec<(usize, usize)>,
    separator: &'static str,
}

impl<'a> Writer<'a> {
    fn new(sample: &'a Sample, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (prefix, first) =
            *[("", 1), ("", 0), ("n", 0), ("Ørsted", 1)].choose(&mut rng).unwrap();
        let mut edges = Vec::from_iter(sample.edges.iter().map(|&(a, b)| (a as usize, b as usize)));
        if rng.random() {
            edges.shuffle(&mut rng);
        }
        Self {
            sample,
            labels: (0..sample.count).map(|v| format!("{prefix}{}", v + first)).collect(),
            edges,
            separator: [" ", "  ", "\t", ",", ", ", ";", " | "].choose(&mut rng).unwrap(),
            rng,
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).unwrap()
    }

    fn row(&self, fields: impl IntoIterator<Item = impl ToString>) -> String {
        Vec::from_iter(fields.into_iter().map(|field| field.to_string())).join(self.separator)
            + "\n"
    }

    fn is_edge(&self, a: usize, b: usize) -> bool {
        self.edges.contains(&(a.min(b), a.max(b)))
    }

    fn each_edge(&self, line: impl Fn(usize, &str, &str) -> String) -> Vec<String> {
        let edges = self.edges.iter().enumerate();
        edges.map(|(at, &(a, b))| line(at, &self.labels[a], &self.labels[b])).collect()
    }

    fn each_vertex(&self, line: impl Fn(usize, &str) -> String) -> Vec<String> {
        self.labels.iter().enumerate().map(|(at, label)| line(at, label)).collect()
    }

    fn comment(&mut self) -> &'static str {
        self.pick(&["", "", "# a network\n", "% made in 2024, by hand\n\n"])
    }

    fn edge_list(&mut self) -> String {
        let (count, size) = (self.labels.len().to_string(), self.edges.len().to_string());
        let style = self.rng.random_range(0..7);
        // An edge that is the very size line of the rows below it cannot be told from one.
        if self.labels[self.edges[0].1] == (self.edges.len() - 1).to_string() {
            self.edges.sort_unstable();
        }
        let top = match style {
            0 => self.row(["Source", "Target"]),
            1 => self.row([count, size]),
            2 => self.row(["link", "from", "to"]),
            3 => self.row([count]),
            _ => String::new(),
        };
        let rows = self.each_edge(|at, a, b| match style {
            2 => self.row([&(at + 1).to_string(), a, b]),
            4 => self.row([a, b, &format!("{}.5", at % 7)]),
            5 => self.row([a, "->", b]),
            _ => self.row([a, b]),
        });
        format!("{}{top}{}", self.comment(), rows.concat())
    }

    fn lists(&mut self) -> String {
        let (mark, is_twice) = (self.pick(&["", ": ", " : ", " -> "]), self.rng.random());
        let top = self.pick(&[false, false, true]).then(|| self.row([self.labels.len()]));
        let rows = self.each_vertex(|v, label| {
            let others =
                (0..self.labels.len()).filter(|&u| self.is_edge(u, v) && (is_twice || u > v));
            let others = others.map(|u| self.labels[u].as_str());
            match mark {
                "" => self.row([label].into_iter().chain(others)),
                _ => format!("{label}{mark}{}", self.row(others)),
            }
        });
        format!("{}{}{}", self.comment(), top.unwrap_or_default(), rows.concat())
    }

    fn matrix(&mut self) -> String {
        let (has_labels, is_upper) = (self.rng.random(), self.pick(&[false, false, true]));
        let [no, yes] = self.pick(&[["0", "1"], ["0.0", "1.0"], ["0", "2.5"], ["FALSE", "TRUE"]]);
        let labels = self.labels.iter().map(String::as_str);
        let top =
            if has_labels { self.row(["node"].into_iter().chain(labels)) } else { String::new() };
        let rows = self.each_vertex(|v, label| {
            let is_filled = |u: usize| self.is_edge(u, v) && !(is_upper && u < v);
            let cells = (0..self.labels.len()).map(|u| if is_filled(u) { yes } else { no });
            self.row(has_labels.then_some(label).into_iter().chain(cells))
        });
        format!("{}{top}{}", self.comment(), rows.concat())
    }

    fn array(&mut self) -> String {
        let (count, kind) = (self.labels.len(), self.pick(&["general", "symmetric"]));
        let cells = (0..count)
            .flat_map(|b| (if kind == "general" { 0 } else { b }..count).map(move |a| (a, b)));
        let values =
            String::from_iter(cells.map(|(a, b)| if self.is_edge(a, b) { "1.5\n" } else { "0\n" }));
        format!("%%MatrixMarket matrix array real {kind}\n{count} {count}\n{values}")
    }

    fn pajek(&mut self) -> String {
        let (section, place) =
            (self.pick(&["*Edges", "*arcs"]), self.pick(&["", " 0.1 0.2 ellipse"]));
        let vertices = self.each_vertex(|v, label| format!("{} \"{label}\"{place}\n", v + 1));
        let edges =
            String::from_iter(self.edges.iter().map(|(a, b)| format!("{} {} 1\n", a + 1, b + 1)));
        format!(
            "{}*Vertices {}\n{}{section}\n{edges}",
            self.comment(),
            vertices.len(),
            vertices.concat()
        )
    }

    fn gexf(&self) -> String {
        let nodes = self.each_vertex(|_, label| format!("<node id='i{label}' label='{label}'/>\n"));
        let edges =
            self.each_edge(|at, a, b| format!("<edge id='{at}' source='i{a}' target='i{b}'/>"));
        format!(
            "<gexf><graph><nodes>{}</nodes><edges>{}</edges></graph></gexf>",
            nodes.concat(),
            edges.concat()
        )
    }

    fn json(&mut self) -> String {
        let (key, gap) = (self.pick(&["edges", "links"]), self.pick(&[",", ",\n  "]));
        let nodes = self.each_vertex(|_, label| format!(r#"{{"id": "{label}"}}"#));
        let links = self.each_edge(|_, a, b| format!(r#"{{"source": "{a}", "target": "{b}"}}"#));
        format!(r#"{{"{key}": [{}], "nodes": [{}]}}"#, links.join(gap), nodes.join(gap))
    }

    fn text(&mut self, format: usize) -> String {
        match format {
            0..3 => self.edge_list(),
            3..6 => self.lists(),
            6..8 => self.matrix(),
            8 => self.array(),
            9 => self.pajek(),
            10 => self.gexf(),
            11 => self.json(),
            12 => format!("{}{}\n", self.pick(&["", ">>graph6<<"]), graph6(self.sample)),
            _ => format!("{}{}\n", self.pick(&["", ">>sparse6<<"]), sparse6(self.sample)),
        }
    }

    fn saved(&mut self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', self.pick(&["\n", "\n", "\r\n", "\r", " \n"]));
        let bytes = match self.rng.random_range(0..5) {
            0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => text.chars().map(|c| c as u8).collect(),
            _ => text.into_bytes(),
        };
        match self.rng.random_range(0..16) {
            kind @ 0..4 => {
                let mut packed = compressed(&bytes)[kind].clone();
                packed.write_all(&[0; 9][..self.pick(&[0, 9])]).unwrap();
                packed
            }
            4 => zipped(&[("readme.html", b"<html>"), ("net/graph.txt", &bytes)]),
            _ => bytes,
        }
    }
}

const FORMATS: usize = 14;

fn connected() -> impl Strategy<Value = Sample> {
    samples(24)
        .prop_filter("connected", |sample| sample.count > 4 && graph(sample).component_count() == 1)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_graph_comes_back_as_itself_or_is_refused(sample in connected(), seed: u64) {
        let (mut writer, expected) = (Writer::new(&sample, seed), graph(&sample).fingerprint());
        for format in 0..FORMATS {
            let text = writer.text(format);
            match read(writer.saved(&text)) {
                Ok(graph) => prop_assert_eq!(&graph.fingerprint(), &expected, "{}", text),
                // Only a file that bears no mark may be in doubt, and a flag must settle it.
                Err(error) => prop_assert!(format < 8 && error.to_string().contains(" --"), "{error}\n{text}"),
            }
        }
        let rows = writer.each_edge(|_, a, b| format!("{a},{b}"));
        let sheet = workbook(&Vec::from_iter(["from,to".into()].into_iter().chain(rows)));
        prop_assert_eq!(read(sheet).unwrap().fingerprint(), expected);
    }
}

#[test]
fn hardly_any_file_of_an_ordinary_graph_is_refused() {
    let sample = Sample::tangle(20);
    let refused = (0..100).flat_map(|seed| {
        let mut writer = Writer::new(&sample, seed);
        (0..FORMATS).filter(move |&format| read(writer.text(format)).is_err())
    });
    assert!(refused.count() <= FORMATS * 100 / 50);
}
