//! Text that people take for a graph file, and formats that are not read. Each is refused by name.

use crate::formats::text;
use crate::formats::text::starts_with_any_case;
use crate::support::error::{Fault, quoted};

use crate::formats::gis::OSM_XML;

const CONVERT: &str = "save the graph as GraphML or an edge list";
const HTML: &str = "this is an HTML page, perhaps from a failed download; fetch the raw file";

/// So many lines are looked at for a mark.
const SAMPLED_LINES: usize = 50;

/// Formats by what one of their first lines starts with.
const MARKS: [(&str, &[&str]); 8] = [
    ("GDF", &["nodedef>", "edgedef>"]),
    ("SteinLib", &["33d32945", "section graph"]),
    ("LEDA", &["leda.graph"]),
    ("UCINET DL", &["dl n=", "dl n =", "dl, n", "dl nr"]),
    ("Netdraw VNA", &["*node data", "*tie data"]),
    ("Tulip", &["(tlp "]),
    ("a MATPOWER case", &["function mpc", "mpc.bus"]),
    ("a list of logic facts", &["edge(", "arc(", "vtx(", "node("]),
];

pub(super) fn of_xml(root: &str) -> Fault {
    Fault::new(match root.to_ascii_lowercase().as_str() {
        "html" | "head" | "body" | "title" | "h1" => HTML.into(),
        "workbook" | "document" => {
            "this is a spreadsheet in XML; save the sheet as .xlsx or CSV".into()
        }
        "osm" => OSM_XML.into(),
        "graph" => format!("this is XGMML, which is not read; {CONVERT}"),
        _ => format!("this is XML with the root {}, not GraphML or GEXF; {CONVERT}", quoted(root)),
    })
}

pub(super) fn of_text(text: &str) -> Option<Fault> {
    let head = Vec::from_iter(text::data_lines(text).take(SAMPLED_LINES).map(|(_, line)| line));
    let first = *head.first()?;
    let starts =
        |line: &str, marks: &[&str]| marks.iter().any(|mark| starts_with_any_case(line, mark));
    // Rows of numbers, which most files are, have no mark.
    let worded =
        Vec::from_iter(head.iter().copied().filter(|line| line.contains(char::is_alphabetic)));
    let is_marked = |marks: &[&str]| {
        // A label may start like a fact, but then another follows it.
        let is_mark =
            |line: &&str| starts(line, marks) && (!marks[0].ends_with('(') || line.ends_with(")."));
        worded.iter().any(is_mark)
    };
    let format =
        if starts(first, &["<!doctype html", "<html", "<head>", "<body", "<title>", "<h1>"]) {
            return Some(Fault::new(HTML));
        } else if first.starts_with("version https://git-lfs") {
            return Some(Fault::new(
                "this is a Git LFS pointer; fetch the real file with `git lfs pull`",
            ));
        } else if starts(first, &["404: not found", "404 not found", "403 forbidden"])
            || text.trim() == "Not Found"
        {
            return Some(Fault::new("this is a web server's error message; fetch the file again"));
        } else if is_dot(&head) {
            return Some(Fault::new(
                "this is Graphviz DOT, which is not read; convert it with gv2gml",
            ));
        } else if let Some((format, _)) = MARKS.iter().find(|(_, marks)| is_marked(marks)) {
            format
        } else if first.eq_ignore_ascii_case("dl") {
            "UCINET DL"
        } else if starts(first, &["graph ", "flowchart "])
            && head.iter().any(|line| line.contains("--"))
        {
            "Mermaid"
        } else if is_harwell_boeing(text) {
            "Harwell-Boeing or Rutherford-Boeing"
        } else if is_lgl(text) {
            "LGL"
        } else if is_tgf(text) {
            "TGF"
        } else {
            return None;
        };
    Some(Fault::new(format!("this is {format}, which is not read; {CONVERT}")))
}

fn is_dot(head: &[&str]) -> bool {
    let opening =
        Vec::from_iter(head.iter().skip_while(|line| line.starts_with(['/', '*'])).take(2));
    opening.first().is_some_and(|first| {
        let word = first.split([' ', '{']).next().unwrap_or("");
        let has_brace = first.contains('{') && !first.contains("{'") && !first.ends_with("{}")
            || opening.get(1).is_some_and(|second| second.starts_with('{'));
        has_brace
            && ["graph", "digraph", "strict"].iter().any(|kind| word.eq_ignore_ascii_case(kind))
    })
}

/// The fourth line gives Fortran formats, such as `(16I5)`.
fn is_harwell_boeing(text: &str) -> bool {
    text::lines(text).nth(3).is_some_and(|(_, line)| {
        let format = line.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let parts = format.and_then(|(format, _)| format.split_once(['I', 'i']));
        parts.is_some_and(|(count, width)| {
            count.parse::<u8>().is_ok() && width.parse::<u8>().is_ok()
        })
    })
}

/// A line `# v` stands above the neighbours of v, each with a weight or alone.
fn is_lgl(text: &str) -> bool {
    if !text.trim_start().starts_with("# ") {
        return false;
    }
    let lines = Vec::from_iter(text::lines(text).take(SAMPLED_LINES).map(|(_, line)| line));
    let heads = Vec::from_iter(lines.iter().filter_map(|line| line.strip_prefix("# ")));
    let firsts =
        foldhash::HashSet::from_iter(lines.iter().filter_map(|line| line.split(' ').next()));
    heads.iter().all(|head| !head.contains(' '))
        && heads.iter().filter(|&head| firsts.contains(head)).count() >= 2
}

/// Nodes, a line that is only `#`, then edges among those nodes.
fn is_tgf(text: &str) -> bool {
    let parts = |(at, _): (usize, &str)| {
        let (above, below) = (&text[..at], &text[at + 1..]);
        let is_alone =
            above.ends_with('\n') && below.trim_start_matches([' ', '\t']).starts_with('\n');
        (is_alone && text::data_lines(above).next().is_some()).then_some((above, below))
    };
    let Some((above, below)) = text.match_indices('#').find_map(parts) else { return false };
    let mut nodes = foldhash::HashSet::default();
    let mut edges =
        text::data_lines(below).map(|(_, line)| line.split_whitespace().take(2)).peekable();
    text::data_lines(above).all(|(_, line)| nodes.insert(line.split_whitespace().next()))
        && edges.peek().is_some()
        && edges.flatten().all(|end| nodes.contains(&Some(end)))
}
