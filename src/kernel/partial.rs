//! The reductions under a share or a budget. The limit couples all sets, so what is left is one part.

use super::shared::Kernel;
use super::shared::effort::Effort;
use super::shared::journal::{Journal, Step};
use super::shared::matrix::Side;
use super::shared::rule::Rule;
use crate::model::{Cost, Limit, Model, Part, SetSystem};
use crate::support::lists::{Lists, pick};

pub(super) fn reduce(model: &Model, journal: Journal, must_stop: &dyn Fn() -> bool) -> Kernel {
    let mut kernel = Kernel::empty(journal);
    let Some(Part { system, vertices }) = model.parts.first() else { return kernel };
    let (mut sets, mut elements) =
        (Side::new(system.elements.clone()), Side::new(system.sets.clone()));
    let (mut demands, all) = (system.demands().to_vec(), 0..system.set_count() as u32);
    for set in all.clone() {
        if matches!(system.limit(), Limit::Cost(most) if system.cost(set) > most)
            && Rule::UnaffordableSet.fires()
        {
            // **Unaffordable set.** No cover has it.
            sets.remove(set, &mut elements);
        } else if system.cost(set) == 0 {
            // **Free set.** No cover is the worse for it.
            kernel.journal.push(Step::Chosen(vertices[set as usize]));
            kernel.size_offset += 1;
            for &element in &system.elements[set] {
                demands[element as usize] = 0;
                elements.remove(element, &mut sets);
            }
        }
    }
    let (mut effort, mut work, mut found) =
        (Effort::new(system.entries(), must_stop), 0, Vec::new());
    while effort.allows(work) {
        work += 1;
        if let Some(set) = sets.queue.pop() {
            // **Contained set.** A set within another that costs no more can be swapped for it.
            let is_as_cheap = |other: u32| system.cost(other) <= system.cost(set);
            found.clear();
            if sets.live(set) > 0 {
                work += sets.supersets(set, &mut elements, &mut found, is_as_cheap);
            }
            if let Some(&within) =
                found.last().filter(|&&other| is_as_cheap(other) && Rule::ContainedSet.fires())
            {
                kernel.journal.push(Step::Contained {
                    set: vertices[set as usize],
                    within: vertices[within as usize],
                });
                sets.remove(set, &mut elements);
            }
        } else if let Some(element) = elements.queue.pop() {
            // **Twin elements.** Those with the same sets are missed together, so one takes both demands.
            let live = elements.live(element);
            if live > 0 {
                work += elements.supersets(element, &mut sets, &mut found, |_| false);
                found.retain(|&other| elements.live(other) == live && Rule::TwinElements.fires());
                for &twin in &found {
                    demands[element as usize] += std::mem::take(&mut demands[twin as usize]);
                    elements.remove(twin, &mut sets);
                }
            }
        } else {
            break;
        }
    }

    let (left, gone): (Vec<u32>, Vec<u32>) =
        (0..demands.len() as u32).partition(|&element| elements.live(element) > 0);
    // Only a budget leaves an element without sets, and its value is the missed demand.
    kernel.offset = pick(&demands, &gone).into_iter().sum::<Cost>();
    let (mut names, members) =
        (vec![None; demands.len()], Vec::from_iter(all.filter(|&set| sets.live(set) > 0)));
    left.iter().zip(0..).for_each(|(&element, name)| names[element as usize] = Some(name));
    let mut own = Lists::with_capacity(members.len(), system.entries());
    members.iter().for_each(|&set| {
        own.push(sets.of(set).iter().filter_map(|&element| names[element as usize]))
    });
    let own = SetSystem::partial(own, pick(&demands, &left), system.limit());
    let own = own.with_costs(members.iter().map(|&set| system.cost(set)));
    kernel.parts.extend(
        (!members.is_empty()).then(|| Part { system: own, vertices: pick(vertices, &members) }),
    );
    kernel
}
