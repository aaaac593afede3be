//! Finds groups of elements that a fractional solution enters less than once.
//!
//! A group grows from one element. It takes in the element at which the sets that meet it are
//! entered, and that those sets hold most. Any group gives a valid cut, so a miss costs only
//! strength.

use crate::model::SetSystem;
use crate::support::lists::Lists;

/// Larger groups meet so many sets that they slow each step more than they gain.
const MOST_ELEMENTS: usize = 16;
/// An element is left out of all groups if its sets have more entries than this, for the same reason.
const MOST_ENTRIES: usize = 4096;
/// A group is taken if it is entered less than this. A larger one must be entered less by the margin.
const MOST_INFLOW: f32 = 0.95;
const MARGIN: f32 = 0.02;
/// Each phase starts from one element in this many.
const START_STEP: usize = 3;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The start whose growth has last touched it, counted from 1.
    stamp: u32,
    is_inside: bool,
    /// Of the sets that meet the group: how much they are entered here, and how much they hold it.
    entered: f32,
    held: f32,
}

/// `entered` has a share for each entry. Each group ascends.
pub(super) fn weakly_entered(
    system: &SetSystem,
    entered: &[f32],
    phase: u32,
    must_stop: &dyn Fn() -> bool,
) -> Lists {
    let mut found = Lists::new();
    let entries = |sets: &[u32]| sets.iter().map(|&set| system.elements[set].len()).sum::<usize>();
    let is_light = Vec::from_iter(system.sets.iter().map(|sets| entries(sets) <= MOST_ENTRIES));
    let shares = |set: u32| &entered[system.elements.span(set)];
    let chosen =
        Vec::from_iter((0..system.set_count() as u32).map(|set| shares(set).iter().sum::<f32>()));
    let (mut marks, mut set_stamps) =
        (vec![Mark::default(); system.element_count()], vec![0; system.set_count()]);
    let mut is_used = vec![false; system.element_count()];
    let (mut group, mut candidates) = (Vec::new(), Vec::new());
    for start in (phase % START_STEP as u32..system.element_count() as u32).step_by(START_STEP) {
        if start % 1024 < START_STEP as u32 && must_stop() {
            break;
        }
        if is_used[start as usize] {
            continue;
        }
        let (stamp, mut inflow, mut best, mut next) =
            (start + 1, 0.0, (MOST_INFLOW + MARGIN, 0), Some(start));
        group.clear();
        candidates.clear();
        marks[start as usize] = Mark { stamp, ..Mark::default() };
        while let Some(element) =
            next.filter(|&element| group.len() < MOST_ELEMENTS && is_light[element as usize])
        {
            group.push(element);
            marks[element as usize].is_inside = true;
            inflow -= marks[element as usize].entered;
            for &set in system.sets[element].iter().filter(|&&set| chosen[set as usize] > 0.0) {
                if std::mem::replace(&mut set_stamps[set as usize], stamp) == stamp {
                    continue;
                }
                for (&other, &share) in system.elements[set].iter().zip(shares(set)) {
                    let mark = &mut marks[other as usize];
                    if mark.stamp != stamp {
                        *mark = Mark { stamp, ..Mark::default() };
                    }
                    mark.held += chosen[set as usize];
                    if share > 0.0 && !mark.is_inside {
                        candidates.extend((mark.entered == 0.0).then_some(other));
                        mark.entered += share;
                        inflow += share;
                    }
                }
            }
            if group.len() > 1 && inflow < best.0 - MARGIN {
                best = (inflow, group.len());
            }
            let most_held = (0..candidates.len())
                .max_by_key(|&at| marks[candidates[at] as usize].held.to_bits());
            next = most_held.map(|at| candidates.swap_remove(at));
        }
        if let members @ [_, ..] = &mut group[..best.1] {
            members.sort_unstable();
            members.iter().for_each(|&member| is_used[member as usize] = true);
            found.push(members.iter().copied());
        }
    }
    found
}
