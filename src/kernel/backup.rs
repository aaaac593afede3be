//! The reductions of set multicover, on each part of a backup model.
//!
//! Each rule keeps the optimum, but for a known amount, and has its proof beside it. A network needs
//! all its nodes. So there a set that is chosen stays, as a free one that alone holds an element, and no
//! set is dropped.

use super::shared::Kernel;
use super::shared::effort::Effort;
use super::shared::journal::{Journal, Step};
use super::shared::matrix::Side;
use super::shared::rule::Rule;
use crate::model::{Model, Need, Part, SetSystem};
use crate::support::lists::{Lists, pick};
use crate::support::union_find::UnionFind;

struct BackupReducer<'a> {
    part: &'a Part,
    sets: Side,
    elements: Side,
    /// What is left of them. An owner that is gone has no weight.
    needs: Vec<Need>,
    is_chosen: Vec<bool>,
    kernel: &'a mut Kernel,
    found: Vec<u32>,
    work: usize,
}

pub(super) fn reduce(model: &Model, journal: Journal, must_stop: &dyn Fn() -> bool) -> Kernel {
    let (mut kernel, mut effort, mut work) =
        (Kernel::empty(journal), Effort::new(model.entries(), must_stop), 0);
    for part @ Part { system, .. } in &model.parts {
        let mut reducer = BackupReducer {
            part,
            sets: Side::new(system.elements.clone()),
            elements: Side::new(system.sets.clone()),
            needs: (0..system.element_count() as u32).map(|element| system.need(element)).collect(),
            is_chosen: vec![false; system.set_count()],
            kernel: &mut kernel,
            found: Vec::new(),
            work,
        };
        let has_network = system.network().is_some();
        for set in
            (0..system.set_count() as u32).filter(|&set| system.cost(set) == 0 && !has_network)
        {
            reducer.choose(set);
        }
        while effort.allows(reducer.work) {
            if let Some(element) = reducer.elements.queue.pop() {
                reducer.examine_element(element);
            } else if let Some(set) = reducer.sets.queue.pop().filter(|_| !has_network) {
                reducer.examine_set(set);
            } else {
                break;
            }
        }
        work = reducer.work;
        reducer.finish();
    }
    kernel
}

impl BackupReducer<'_> {
    fn choose(&mut self, set: u32) {
        self.is_chosen[set as usize] = true;
        self.kernel.offset += self.part.system.cost(set);
        self.sets.tidy(set, &self.elements);
        let held = self.sets.of(set).to_vec();
        for &element in &held {
            let need = &mut self.needs[element as usize];
            need.count -= need.weight_of(set);
            need.owner_weight = need.owner_weight.min(need.count);
        }
        self.drop(set);
        for element in held.into_iter().filter(|&element| self.needs[element as usize].count == 0) {
            self.elements.remove(element, &mut self.sets);
        }
    }

    fn drop(&mut self, set: u32) {
        for &element in self.sets.of(set) {
            let need = &mut self.needs[element as usize];
            need.owner_weight *= u32::from(need.owner != Some(set));
        }
        self.sets.remove(set, &mut self.elements);
    }

    /// **Needed set.** A set without which the others cannot meet an element's need is in every cover.
    ///
    /// **Implied element.** Let every set of e hold f. If f needs one set, or no more than e does while
    /// each set counts once for e, then whatever meets the need of e meets that of f: drop f.
    fn examine_element(&mut self, element: u32) {
        self.work += 1;
        let (need, live) = (self.needs[element as usize], self.elements.live(element));
        if live == 0 {
            return;
        }
        self.elements.tidy(element, &self.sets);
        let spare = live + need.owner_weight.saturating_sub(1) - need.count;
        if let Some(&set) = self
            .elements
            .of(element)
            .iter()
            .find(|&&set| need.weight_of(set) > spare && Rule::NeededSet.fires())
        {
            return self.choose(set);
        }
        self.work += self.elements.supersets(element, &mut self.sets, &mut self.found, |_| false);
        let assured = if need.owner_weight > 1 { 1 } else { need.count };
        for &other in self.found.iter().filter(|&&other| {
            self.needs[other as usize].count <= assured && Rule::ImpliedElement.fires()
        }) {
            self.elements.remove(other, &mut self.sets);
        }
    }

    /// **Contained set.** Let a set count once for each of its elements, and let none of those need more
    /// than k. If it lies within k others that cost no more, it can be swapped for one of them, or it is
    /// spare because all of them are chosen: drop it.
    fn examine_set(&mut self, set: u32) {
        self.work += 1;
        if self.sets.live(set) == 0 {
            return;
        }
        self.sets.tidy(set, &self.elements);
        let (system, needs) = (
            &self.part.system,
            self.sets.of(set).iter().map(|&element| self.needs[element as usize]),
        );
        if needs.clone().any(|need| need.weight_of(set) > 1) {
            return;
        }
        let most = needs.map(|need| need.count as usize).fold(1, usize::max);
        self.work += self.sets.supersets(set, &mut self.elements, &mut self.found, |_| false);
        self.found.retain(|&other| system.cost(other) <= system.cost(set));
        if self.found.len() >= most && Rule::ContainedSet.fires() {
            let [vertex, within] = [set, self.found[0]].map(|set| self.part.vertices[set as usize]);
            self.kernel.journal.push(Step::Contained { set: vertex, within });
            self.drop(set);
        }
    }

    fn finish(self) {
        let Self {
            part: Part { system, vertices }, sets, elements, needs, is_chosen, kernel, ..
        } = self;
        let (all, network) = (0..system.set_count() as u32, system.network());
        for set in all.clone().filter(|&set| is_chosen[set as usize] && network.is_none()) {
            kernel.journal.push(Step::Chosen(vertices[set as usize]));
            kernel.size_offset += 1;
        }
        let held = |set: u32| {
            let listed = sets.of(set).iter().copied().filter(|&element| elements.live(element) > 0);
            listed.take(sets.live(set) as usize)
        };
        let mut groups = UnionFind::new(system.set_count());
        for holders in (0..needs.len() as u32)
            .filter(|&element| elements.live(element) > 0)
            .map(|element| elements.of(element))
        {
            groups.union_all(&Vec::from_iter(
                holders.iter().copied().filter(|&set| sets.live(set) > 0),
            ));
        }
        let grouped = all.zip(groups.numbered()).filter_map(|(set, group)| match network {
            Some(_) => Some((0, set)),
            None => (sets.live(set) > 0).then_some((group, set)),
        });
        let (mut places, mut names) = (vec![None; system.set_count()], vec![None; needs.len()]);
        for members in
            Lists::grouped(groups.count(), grouped).iter().filter(|members| !members.is_empty())
        {
            members.iter().zip(0..).for_each(|(&set, place)| places[set as usize] = Some(place));
            let (mut own_elements, mut own_needs) = (Lists::new(), Vec::new());
            for &set in members {
                let forcing = is_chosen[set as usize].then_some(own_needs.len() as u32);
                own_needs.extend(forcing.map(|_| Need::ONCE));
                let name = |element: u32| {
                    *names[element as usize].get_or_insert_with(|| {
                        let need = needs[element as usize];
                        let owner =
                            need.owner.filter(|_| need.owner_weight > 0 || network.is_some());
                        own_needs.push(Need {
                            owner: owner.and_then(|set| places[set as usize]),
                            ..need
                        });
                        own_needs.len() as u32 - 1
                    })
                };
                own_elements.push(held(set).map(name).chain(forcing));
            }
            own_elements.sort_and_dedup();
            let costs = members
                .iter()
                .map(|&set| if is_chosen[set as usize] { 0 } else { system.cost(set) });
            let own = SetSystem::backup(own_elements, own_needs)
                .with_costs(costs)
                .with_network(network.cloned());
            kernel.parts.push(Part { system: own, vertices: pick(vertices, members) });
        }
    }
}
