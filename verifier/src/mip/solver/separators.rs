//! The rows of connected domination. A *separator* is some sets without which no linked group of
//! sets holds every element, so that each cover has one of them.

use super::rows::Row;
use crate::backbone::{holds_all, linked_groups};
use crate::mip::Program;

/// The passes over the problem that go into shrinking the separators of one answer, in entries.
const MOST_WORK: usize = 20_000_000;

/// A linked group of the present sets that holds every element.
pub(super) fn cover_among(
    problem: &Program,
    links: &[Vec<u32>],
    is_present: &[bool],
) -> Option<Vec<u32>> {
    let groups = linked_groups(links, |set| is_present[set]);
    groups.into_iter().find(|group| holds_all(&problem.sets, group, problem.element_count))
}

/// Separators that have none of the chosen sets, which have no cover among them.
pub(super) fn broken(problem: &Program, links: &[Vec<u32>], is_chosen: &[bool]) -> Vec<Row> {
    let mut groups = linked_groups(links, |set| is_chosen[set]);
    groups.sort_by_key(Vec::len);
    let entries: usize = problem.sets.iter().chain(links).map(Vec::len).sum();
    let (mut rows, mut passes) = (Vec::new(), MOST_WORK / entries);
    for group in groups {
        let mut is_present = vec![true; links.len()];
        let around = group.iter().flat_map(|&set| &links[set as usize]);
        around.for_each(|&set| is_present[set as usize] = is_chosen[set as usize]);
        if cover_among(problem, links, &is_present).is_some() {
            is_present = is_chosen.to_vec();
        }
        for set in 0..links.len() {
            if !is_present[set] && passes > 0 {
                (is_present[set], passes) = (true, passes - 1);
                is_present[set] = cover_among(problem, links, &is_present).is_none();
            }
        }
        let terms =
            (0..).zip(is_present).filter(|&(_, is_present)| !is_present).map(|(set, _)| (set, 1));
        rows.push(Row { terms: terms.collect(), needed: 1 });
        if passes == 0 {
            break;
        }
    }
    rows
}
