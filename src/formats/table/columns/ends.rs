//! Which columns are the two ends of an edge.

use super::name::is_among;
use super::{Kind, Name, Table};
use crate::formats::table::rows::HeadRow;
use crate::support::error::Fault;

/// Words that say by themselves that two columns are ends, the surest first.
const END_WORDS: [[&str; 2]; 6] = [
    ["source src", "target destination dest dst tgt sink"],
    ["from", "to"],
    ["origin", "destination dest"],
    ["tail", "head"],
    ["parent", "child"],
    ["sender", "receiver"],
];
/// These may as well be times.
const START_AND_END: [&str; 2] = ["start", "end"];
/// Marks that only tell two columns of one kind apart.
const MARKS: [[&str; 2]; 9] = [
    ["0", "1"],
    ["1", "2"],
    ["a", "b"],
    ["a", "z"],
    ["u", "v"],
    ["i", "j"],
    ["f", "t"],
    ["left", "right"],
    ["local", "remote"],
];
/// A table with more columns than this that could be ends is not worth comparing pair by pair.
const MOST_CANDIDATES: usize = 24;
/// In fewer rows than this, numbers that meet show no pattern.
const TELLING_ROWS: usize = 4;
/// Names are compared pair by pair too.
const MOST_NAMES: usize = 100;

/// How surely two names stand for ends. The surest is least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hint {
    /// `source` and `target`, then `from_bus` and `to_bus`, each by its place in [`END_WORDS`].
    Words {
        has_more: bool,
        place: usize,
    },
    /// `bus0` and `bus1`.
    MarkedVertices,
    /// `u` and `v`.
    BareMarks,
    StartAndEnd,
    /// `Port A` and `Port B`.
    Marked,
}

/// The other words of two names, if one has the first mark and the other the second.
fn stems(names: [&Name; 2], marks: [&str; 2]) -> Option<[Name; 2]> {
    let [a, b] = [0, 1].map(|side| {
        let mut stem = names[side].clone();
        let at = stem.words.iter().rposition(|word| is_among(word, marks[side]))?;
        stem.words.remove(at);
        Some(stem)
    });
    Some([a?, b?])
}

fn hint(all: &[Name], [a, b]: [usize; 2]) -> Option<Hint> {
    let names = [&all[a], &all[b]];
    if a == b || names.iter().any(|name| name.is_measure()) {
        return None;
    }
    let are_vertices =
        |stems: &[Name; 2]| stems.iter().all(|stem| stem.words.is_empty() || stem.names_a_vertex());
    for (place, &words) in END_WORDS.iter().chain([&START_AND_END]).enumerate() {
        match stems(names, words) {
            Some([a, b]) if a.words.is_empty() && b.words.is_empty() && words == START_AND_END => {
                return Some(Hint::StartAndEnd);
            }
            Some(stems) if are_vertices(&stems) => {
                return Some(Hint::Words {
                    has_more: stems.iter().any(|stem| !stem.words.is_empty()),
                    place,
                });
            }
            Some([a, b]) if a.words == b.words => return Some(Hint::Marked),
            _ => {}
        }
    }
    let [stem, _] =
        MARKS.iter().find_map(|&marks| stems(names, marks).filter(|[a, b]| a.words == b.words))?;
    // `V1`, `V2` and `V3` number the columns, and say nothing of them.
    let is_in_series = |other: &&Name| {
        other.words.len() == stem.words.len() + 1
            && other.words.starts_with(&stem.words)
            && other.words.last().is_some_and(|mark| is_among(mark, "0 1 2 3 a b c"))
    };
    match stem.words.is_empty() {
        _ if all.iter().filter(is_in_series).count() > 2 => None,
        true => Some(Hint::BareMarks),
        false if stem.names_a_vertex() || stem.words == ["n"] => Some(Hint::MarkedVertices),
        false => Some(Hint::Marked),
    }
}

/// The surest first.
fn hints(names: &[Name]) -> Vec<(Hint, [usize; 2])> {
    let count = names.len().min(MOST_NAMES);
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| [a, b]));
    let mut hints = Vec::from_iter(pairs.filter_map(|pair| Some((hint(names, pair)?, pair))));
    hints.sort();
    hints
}

/// Whether the first row is a header that names the ends, and not an edge whose labels look so.
pub(in crate::formats) fn names_ends(rows: &[HeadRow]) -> bool {
    let Some((row, below)) = rows.split_first() else { return false };
    let names = Vec::from_iter(row.fields.iter().take(MOST_NAMES).map(|text| Name::new(text)));
    let is_reused = |at: usize| below.iter().any(|other| other.fields.contains(&row.fields[at]));
    // Among the labels `Site C` and `Site D`, `Site A` is a label too.
    let is_like_below = |at: usize| {
        let stem = |name: &Name| name.words[..name.words.len().saturating_sub(1)].to_vec();
        below
            .iter()
            .filter_map(|other| other.fields.get(at))
            .any(|text| stem(&Name::new(text)) == stem(&names[at]))
    };
    hints(&names).into_iter().any(|(hint, pair)| match hint {
        Hint::Words { has_more: false, .. } | Hint::StartAndEnd => true,
        Hint::Words { .. } => !pair.into_iter().any(is_reused),
        Hint::MarkedVertices if pair.iter().all(|&at| names[at].has("node vertex bus")) => {
            !below.is_empty() && !pair.into_iter().any(is_reused)
        }
        Hint::BareMarks => {
            let is_like_labels = |at: usize| {
                below.iter().any(|other| {
                    other.fields.get(at).is_none_or(|text| text.len() <= row.fields[at].len())
                })
            };
            let stands_out = |at: usize| {
                !is_reused(at)
                    && !is_like_labels(at)
                    && row.fields[at].starts_with(char::is_alphabetic)
            };
            names[0].is_index() && !is_reused(0)
                || below.len() > 2 && pair.into_iter().all(stands_out)
        }
        _ => {
            !below.is_empty()
                && (hint == Hint::MarkedVertices || names.len() > 2)
                && !pair.into_iter().any(|at| is_reused(at) || is_like_below(at))
        }
    })
}

/// Whether a table's only row is a header: four names or more, no number, and two that mark ends.
pub(in crate::formats) fn is_lone_header(row: &HeadRow) -> bool {
    let names = Vec::from_iter(row.fields.iter().take(MOST_NAMES).map(|text| Name::new(text)));
    names.len() > 3
        && row.fields.iter().all(|field| field.starts_with(char::is_alphabetic))
        && hints(&names).iter().any(|(hint, _)| *hint != Hint::BareMarks)
}

impl Table {
    /// In a bipartite graph the ends need share no label.
    pub fn ends(&self, is_bipartite: bool) -> Result<[usize; 2], Fault> {
        let refusal = |pairs: &[[usize; 2]]| {
            let examples = Vec::from_iter(
                pairs.iter().filter(|&&pair| self.may_be_meant(pair)).map(|pair| &pair[..]),
            );
            self.refusal("which columns are an edge's ends", "--columns", &examples)
        };
        if self.names.len() <= 2 {
            return Ok(hints(&self.names).first().map_or([0, 1], |&(_, pair)| pair));
        }
        match &self.named_ends(is_bipartite)[..] {
            [] => self.ends_by_content(is_bipartite).map_err(|pairs| refusal(&pairs)),
            // Ids and names of the same vertices give the same graph.
            [first, others @ ..]
                if others.iter().all(|&other| self.sample.are_same_edges(*first, other)) =>
            {
                Ok(*first)
            }
            several => Err(refusal(several)),
        }
    }

    /// Whether the header names two columns as ends.
    pub fn names_ends(&self) -> bool {
        !self.named_ends(true).is_empty()
    }

    pub fn has_words_for_ends(&self) -> bool {
        hints(&self.names).iter().any(|&(hint, pair)| {
            matches!(hint, Hint::Words { .. } | Hint::StartAndEnd)
                || hint == Hint::MarkedVertices
                    && pair.iter().all(|&at| self.names[at].has("node vertex bus"))
                || pair.map(|at| &self.names[at].text[..]) == ["u", "v"]
        })
    }

    /// A population is a whole number, and repeats with its client, but labels nothing.
    fn is_amount(&self, column: usize) -> bool {
        let name = &self.names[column];
        name.has("demand population pop people residents households")
            && !name.names_a_vertex()
            && !name.has("idx index no nr point")
            && self.sample.kind(column) != Kind::Words
    }

    /// Whether a pair is worth advising. Any column makes a graph with one that numbers or names the rows.
    fn may_be_meant(&self, pair: [usize; 2]) -> bool {
        let (sample, names) = (&self.sample, pair.map(|at| &self.names[at]));
        let is_row_number = |at: usize| sample.counts_rows(at) && self.names[at].is_index();
        let has_key = pair.iter().any(|&at| sample.is_unique(at));
        !pair.iter().any(|&at| self.is_amount(at) || is_row_number(at) && !self.names[at].is("id"))
            && (!has_key
                || sample.shared(pair) > 0
                || names.iter().all(|name| name.names_a_vertex())
                || hint(&self.names, pair).is_some())
    }

    /// The pairs with the surest names, among those whose content agrees.
    fn named_ends(&self, is_bipartite: bool) -> Vec<[usize; 2]> {
        let sample = &self.sample;
        let mut hints = hints(&self.names);
        hints.retain(|&(hint, pair)| {
            let are_labels =
                pair.iter().all(|&end| matches!(sample.kind(end), Kind::Whole | Kind::Words));
            match hint {
                Hint::Words { .. } => true,
                Hint::MarkedVertices => are_labels || sample.shared(pair) > 0,
                Hint::BareMarks | Hint::StartAndEnd => {
                    are_labels && (is_bipartite || sample.are_linked(pair) || pair == [0, 1])
                }
                Hint::Marked => false,
            }
        });
        // Columns of names that link up speak against marks on columns of numbers.
        let is_outdone = |pair: [usize; 2]| {
            sample.kind(pair[0]) != Kind::Words
                && self
                    .linked_pairs()
                    .iter()
                    .any(|&other| sample.kind(other[0]) == Kind::Words && sample.shared(other) > 0)
        };
        hints.retain(|&(hint, pair)| hint < Hint::BareMarks || !is_outdone(pair));
        let surest = hints.first().map(|&(hint, _)| hint);
        let mut pairs = Vec::from_iter(
            hints.iter().filter(|(hint, _)| Some(*hint) == surest).map(|&(_, pair)| pair),
        );
        if pairs.iter().any(|&pair| sample.shared(pair) > 0) {
            pairs.retain(|&pair| sample.shared(pair) > 0);
        }
        pairs
    }

    /// The columns that could hold labels.
    fn label_columns(&self) -> Vec<usize> {
        let may_be_end = |&at: &usize| {
            let is_row_number =
                at == 0 && (self.names[at].words.is_empty() || self.names[at].has("unnamed"));
            !self.names[at].is_measure()
                && !is_row_number
                && matches!(self.sample.kind(at), Kind::Whole | Kind::Words)
                && self.sample.is_filled(at)
        };
        let all = Vec::from_iter(self.columns().filter(may_be_end));
        let without_amounts = Vec::from_iter(all.iter().copied().filter(|&at| !self.is_amount(at)));
        if without_amounts.len() < 2 { all } else { without_amounts }
    }

    /// The pairs of columns that could be the edges of a graph.
    fn linked_pairs(&self) -> Vec<[usize; 2]> {
        let columns = Some(self.label_columns())
            .filter(|all| all.len() <= MOST_CANDIDATES)
            .unwrap_or_default();
        let pairs = columns
            .iter()
            .enumerate()
            .flat_map(|(at, &b)| columns[..at].iter().map(move |&a| [a, b]));
        pairs.filter(|&pair| self.sample.are_linked(pair)).collect()
    }

    /// The pairs of columns that together tell the rows apart, as the two sides of a table of distances
    /// do. Those whose own values repeat most come first.
    fn keys_of_rows(&self) -> Vec<[usize; 2]> {
        let sample = &self.sample;
        let may_be_side = |&at: &usize| {
            let is_label = matches!(sample.kind(at), Kind::Whole | Kind::Words)
                || 2 * sample.distinct(at) <= sample.rows();
            is_label
                && !self.names[at].is_measure()
                && !self.is_amount(at)
                && sample.is_filled(at)
                && sample.distinct(at) > 1
        };
        let columns = Vec::from_iter(self.columns().filter(may_be_side).take(MOST_CANDIDATES));
        let pairs = columns
            .iter()
            .enumerate()
            .flat_map(|(at, &b)| columns[..at].iter().map(move |&a| [a, b]));
        let mut pairs =
            Vec::from_iter(pairs.filter(|&pair| 2 * sample.distinct_pairs(pair) > sample.rows()));
        pairs.sort_by_cached_key(|&pair| pair.iter().filter(|&&at| sample.is_unique(at)).count());
        pairs
    }

    /// The one pair that can be ends. Otherwise the error has those that might be.
    fn ends_by_content(&self, is_bipartite: bool) -> Result<[usize; 2], Vec<[usize; 2]>> {
        let (sample, columns) = (&self.sample, self.label_columns());
        let first_two = columns.first_chunk().copied().unwrap_or([0, 1]);
        let mut pairs = self.linked_pairs();
        // Numbers meet by chance, and names do not.
        let has_shared_words =
            |pair: &[usize; 2]| sample.kind(pair[0]) == Kind::Words && sample.shared(*pair) > 0;
        if pairs.iter().any(has_shared_words) {
            pairs.retain(has_shared_words);
        }
        let most_shared = pairs.iter().map(|&pair| sample.shared(pair)).fold(1, usize::max);
        let is_marked = |&pair: &[usize; 2]| {
            hint(&self.names, pair).is_some() && sample.shared(pair) == most_shared
        };
        let marked = Vec::from_iter(pairs.iter().copied().filter(is_marked));
        let simple =
            Vec::from_iter(pairs.iter().copied().filter(|&pair| sample.are_simple_edges(pair)));
        let has_key = first_two.iter().any(|&at| sample.is_unique(at));
        match (&pairs[..], &marked[..]) {
            _ if columns.len() == 2
                && (is_bipartite
                    || columns[..] == [0, 1]
                        && sample.connect(first_two)
                        && sample.kind(0) == sample.kind(1)) =>
            {
                Ok(first_two)
            }
            (&[only], _)
                if columns.len() == 2
                    || !is_bipartite
                        && (has_shared_words(&only)
                            || sample.shared(only) > 0 && sample.rows() >= TELLING_ROWS) =>
            {
                Ok(only)
            }
            (_, &[only]) if !is_bipartite => Ok(only),
            // A column of unique values makes simple edges with any other, which shows nothing.
            _ if simple == [first_two] && !has_key && sample.shared(first_two) > 0 => Ok(first_two),
            ([], _) => Err(self.keys_of_rows()),
            _ => {
                pairs.sort_by_key(|&pair| {
                    (!sample.are_simple_edges(pair), pair.iter().any(|&at| sample.counts_rows(at)))
                });
                Err(pairs)
            }
        }
    }
}
