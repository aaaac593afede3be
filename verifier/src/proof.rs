//! Proves a set minimum on the graph as given, with no reductions.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::forest::Forest;
use crate::mip::{self, MipError, Problem, Report};

/// What became of an attempt to prove a set minimum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No smaller set exists.
    Minimum,
    /// This valid set is smaller.
    Smaller(Vec<u32>),
    /// Stopped with this much proved.
    Undecided {
        /// No valid set is smaller than this.
        lower_bound: usize,
    },
}

/// Looks for a valid set smaller than `set`, which must be valid itself. Edges are distinct, and
/// none is a loop.
pub fn prove(
    vertex_count: usize,
    edges: &[(u32, u32)],
    set: &[u32],
    deadline: Option<Instant>,
    must_stop: &dyn Fn() -> bool,
) -> Result<Verdict, MipError> {
    let mut is_member = vec![false; vertex_count];
    set.iter().for_each(|&vertex| is_member[vertex as usize] = true);
    let mut closed = Vec::from_iter((0..vertex_count as u32).map(|vertex| vec![vertex]));
    let mut forest = Forest::new(vertex_count);
    for &(a, b) in edges {
        closed[a as usize].push(b);
        closed[b as usize].push(a);
        forest.unite(a, b);
    }
    let members =
        |component: &[u32]| component.iter().filter(|&&vertex| is_member[vertex as usize]).count();
    let mut components = forest.trees();
    components.retain(|component| members(component) > 1);
    components.sort_by_key(Vec::len);
    let mut local = vec![0; vertex_count];
    components
        .iter()
        .flat_map(|component| component.iter().zip(0..))
        .for_each(|(&v, at)| local[v as usize] = at);
    let problem = |component: &Vec<u32>| {
        let set_of = |&vertex: &u32| {
            closed[vertex as usize].iter().map(|&other| local[other as usize]).collect()
        };
        Problem {
            element_count: component.len(),
            sets: component.iter().map(set_of).collect(),
            known_size: members(component),
        }
    };
    let problems = Vec::from_iter(components.iter().map(problem));

    let mut gaps = Vec::from_iter(problems.iter().map(|problem| problem.known_size - 1));
    let mut smaller = None;
    mip::minimise(&problems, 0, deadline, &mut |report| {
        match report {
            Some((at, Report::Bound(bound))) => {
                gaps[at] = gaps[at].min(problems[at].known_size - bound)
            }
            Some((at, Report::Cover(sets))) => {
                components[at].iter().for_each(|&vertex| is_member[vertex as usize] = false);
                sets.iter()
                    .for_each(|&set| is_member[components[at][set as usize] as usize] = true);
                smaller = Some(Vec::from_iter(
                    (0..vertex_count as u32).filter(|&v| is_member[v as usize]),
                ));
            }
            None => {}
        }
        if smaller.is_some() || must_stop() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if let Some(smaller) = smaller {
        let invalid = |witness| MipError::Failed(format!("CBC gave an invalid set: {witness}"));
        crate::check(vertex_count, edges.iter().copied(), &smaller).map_err(invalid)?;
        return Ok(Verdict::Smaller(smaller));
    }
    Ok(match gaps.iter().sum() {
        0 => Verdict::Minimum,
        gap => Verdict::Undecided { lower_bound: set.len() - gap },
    })
}
