//! Solutions as text: PACE's format, with the size first, or a plain list.

use crate::formats::{self, text};
use crate::graph::labels::digits;
use crate::question::{Graph, check};
use crate::support::error::{Fault, refuse};

/// How to read a solution that is not JSON.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PlainFormat {
    /// The size, then a vertex a line
    Pace,
    /// Only vertices
    List,
}

/// The labels, and the size if the text states one.
pub(super) fn read(
    text: &str,
    graph: &Graph,
    format: Option<PlainFormat>,
) -> Result<(Vec<String>, Option<u64>), Fault> {
    if let Some(labels) =
        formats::table_of_members(text, graph).transpose().filter(|_| format.is_none())
    {
        return Ok((labels?, None));
    }
    let is_label = |text: &str| graph.labels.find(text).is_some();
    let mut words = Vec::new();
    let mut first_is_alone = None;
    for (_, line) in text::lines(text).filter(|(_, line)| !line.is_empty()) {
        if let Ok(label) = serde_json::from_str::<String>(line) {
            words.push(label);
        } else if is_label(line) {
            words.push(line.into());
        } else if !(text::is_comment(line) || line == "c" || line.starts_with("c ")) {
            let parts = line.split([' ', '\t', ',', ';', '{', '}']).filter(|part| !part.is_empty());
            words.extend(parts.map(|part| part.trim_matches(['"', '\'']).into()));
        }
        if !words.is_empty() {
            first_is_alone.get_or_insert(words.len() == 1);
        }
    }
    let size =
        words.first().and_then(|first| digits(first)).filter(|_| first_is_alone == Some(true));
    let is_valid = |labels: &[String]| check::checked_vertices(graph, labels).is_ok();
    let is_pace = match (format, size) {
        (Some(PlainFormat::Pace), None) => {
            return refuse!("expected the size alone on the first line");
        }
        (Some(format), _) => format == PlainFormat::Pace,
        (None, None) => false,
        (None, Some(size)) if size + 1 == words.len() as u64 => {
            if !is_valid(&words[1..]) && is_valid(&words) {
                return refuse!(
                    "the set is valid if the first line is a vertex, and not if it is the size; \
                             give --solution-format list or --solution-format pace"
                );
            }
            true
        }
        // A first line that is no vertex, or a repeat, or out of order above a valid set, is a
        // wrong size.
        (None, Some(_)) => {
            let vertices = Vec::from_iter(words.iter().map(|word| graph.labels.find(word)));
            let is_out_of_order =
                words.len() > 2 && vertices[1..].is_sorted() && vertices[0] >= vertices[1];
            words.len() > 1 && (vertices[0].is_none() || is_out_of_order) && is_valid(&words[1..])
        }
    };
    Ok((words.split_off(usize::from(is_pace)), size.filter(|_| is_pace)))
}

/// The labels of a list, set or tuple as Python prints it, such as `['Old Oak', np.int64(3)]`.
pub(super) fn printed_list(text: &str) -> Option<Vec<String>> {
    let mut rest =
        text.trim().strip_prefix(['[', '{', '('])?.strip_suffix([']', '}', ')'])?.trim_start();
    let mut labels = Vec::new();
    while !rest.is_empty() {
        let wrapped = rest.strip_prefix("np.").and_then(|rest| Some(rest.split_once('(')?.1));
        rest = wrapped.unwrap_or(rest);
        let (label, after) = match rest.chars().next()? {
            // An escape is left to a reader that knows it.
            quote @ ('\'' | '"') => {
                rest[1..].split_once(quote).filter(|(label, _)| !label.contains('\\'))?
            }
            '(' => rest.split_at(rest.find(')')? + 1),
            _ => Some(rest.split_at(rest.find([',', ')', ' ', '\n']).unwrap_or(rest.len())))
                .filter(|(label, _)| text::decimal(label).is_some())?,
        };
        labels.push(label.into());
        let after = if wrapped.is_some() { after.strip_prefix(')')? } else { after };
        rest = after.trim_start_matches([',', ' ', '\n']);
    }
    Some(labels)
}
