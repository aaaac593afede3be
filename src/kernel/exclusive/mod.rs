//! The reductions of the exclusive kind, in which a cover has no two rivals.
//!
//! A cover with one more set need not be a cover, so few of the classical rules hold. Those that only
//! draw conclusions keep *every* cover, with or without rivals. So they also serve to count the optima of
//! set cover.

mod tiny;

use super::shared::effort::Effort;
use super::shared::journal::{Journal, Step};
use super::shared::matrix::Side;
use super::shared::rule::Rule;
use super::shared::{Kernel, locality};
use crate::model::{Cost, Kind, Model, Part, SetSystem};
use crate::support::lists::{Lists, membership, pick};
use crate::support::union_find::UnionFind;

/// Whether a rule may throw away some of the cheapest covers, if it keeps one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    Kept,
    Broken,
}

struct ExclusiveReducer<'a> {
    model: &'a Model,
    ties: Ties,
    sets: Side,
    elements: Side,
    /// Ascending. Some may be gone.
    rivals: Lists,
    vertices: Vec<u32>,
    /// Whether each set is chosen or ruled out. One that is neither may have no element left.
    is_decided: Vec<bool>,
    kernel: Kernel,
    found: Vec<u32>,
    work: usize,
}

pub(super) fn reduce(model: &Model, journal: Journal, must_stop: &dyn Fn() -> bool) -> Kernel {
    let mut kernel = Kernel::empty(journal);
    if kernel.journal.transcript.is_on() {
        // A certificate has no rule on the whole system for this kind.
        for members in model.component_members().iter().filter(|members| model.needs_cover(members))
        {
            kernel.journal.transcript.component(&[]);
            kernel.parts.push(model.component(members));
        }
        return kernel;
    }
    if model.set_count() <= tiny::MOST_SETS && !must_stop() && Rule::TinyPart.fires() {
        let rivals = |set: u32| model.adjacent[set].iter().copied();
        let sets = model.sets().map(|set| {
            tiny::Set::new(model.elements(set), rivals(set), model.cost(set), model.role(set))
        });
        tiny::cheapest(&Vec::from_iter(sets)).for_each(|set| pay_for(&mut kernel, model, set));
        return kernel;
    }
    let mut kernel = reduce_with(model, kernel, Ties::Broken, must_stop);
    for part in std::mem::take(&mut kernel.parts) {
        let Part { system, vertices } = &part;
        if system.set_count() > tiny::MOST_SETS
            || system.element_count() > tiny::MOST_ELEMENTS
            || must_stop()
            || !Rule::TinyPart.fires()
        {
            kernel.parts.push(part);
            continue;
        }
        let set = |set: u32| {
            tiny::Set::new(
                system.elements[set].iter().copied(),
                system.rivals_of(set).iter().copied(),
                system.cost(set),
                None,
            )
        };
        let sets = Vec::from_iter((0..vertices.len() as u32).map(set));
        tiny::cheapest(&sets).for_each(|set| pay_for(&mut kernel, model, vertices[set as usize]));
    }
    kernel
}

fn pay_for(kernel: &mut Kernel, model: &Model, vertex: u32) {
    kernel.offset += model.cost(vertex);
    kernel.size_offset += 1;
    kernel.journal.push(Step::Chosen(vertex));
}

/// For a model of the exclusive kind, or of set cover.
pub(super) fn reduce_with(
    model: &Model,
    kernel: Kernel,
    ties: Ties,
    must_stop: &dyn Fn() -> bool,
) -> Kernel {
    let (vertices, lists) = locality::renumbered(model);
    let (count, mut effort) = (vertices.len(), Effort::new(lists.item_count(), must_stop));
    let (mut set_of, mut rivals) = (vec![0; count], Lists::new());
    vertices.iter().zip(0..).for_each(|(&vertex, set)| set_of[vertex as usize] = set);
    vertices.iter().for_each(|&vertex| {
        rivals.push(model.rivals_of(vertex).iter().map(|&rival| set_of[rival as usize]))
    });
    rivals.sort_and_dedup();
    let mut reducer = ExclusiveReducer {
        model,
        ties,
        elements: Side::new(if model.is_symmetric {
            lists.clone()
        } else {
            lists.transposed(count)
        }),
        sets: Side::new(lists),
        rivals,
        vertices,
        is_decided: vec![false; count],
        kernel,
        found: Vec::new(),
        work: 0,
    };
    for set in 0..count as u32 {
        match reducer.vertices[set as usize] {
            vertex if model.is_required(vertex) => reducer.choose(set),
            vertex if !model.is_allowed(vertex) => reducer.rule_out(set),
            _ => {}
        }
    }
    while effort.allows(reducer.work) {
        if let Some(element) = reducer.elements.queue.pop() {
            reducer.examine_element(element);
        } else if let Some(set) = reducer.sets.queue.pop() {
            reducer.examine_set(set);
        } else {
            break;
        }
    }
    reducer.finish()
}

impl ExclusiveReducer<'_> {
    fn cost(&self, set: u32) -> Cost {
        self.model.cost(self.vertices[set as usize])
    }

    fn rule_out(&mut self, set: u32) {
        self.is_decided[set as usize] = true;
        self.sets.remove(set, &mut self.elements);
    }

    fn choose(&mut self, set: u32) {
        pay_for(&mut self.kernel, self.model, self.vertices[set as usize]);
        self.is_decided[set as usize] = true;
        for at in 0..self.sets.of(set).len() {
            self.elements.remove(self.sets.of(set)[at], &mut self.sets);
        }
        (0..self.rivals[set].len()).for_each(|at| self.rule_out(self.rivals[set][at]));
    }

    /// **Only set.** The one set that holds an element is in every cover, and its rivals are in none.
    ///
    /// **Implied element.** If every set of e holds f, then whatever covers e covers f: drop f.
    fn examine_element(&mut self, element: u32) {
        self.work += 1;
        if self.elements.live(element) == 1 && Rule::OnlySet.fires() {
            self.elements.tidy(element, &self.sets);
            self.choose(self.elements.of(element)[0]);
        } else if self.elements.live(element) > 1 {
            self.work +=
                self.elements.supersets(element, &mut self.sets, &mut self.found, |_| false);
            self.found.retain(|_| Rule::ImpliedElement.fires());
            self.found.iter().for_each(|&implied| self.elements.remove(implied, &mut self.sets));
        }
    }

    /// **Contained set.** Let a set lie within another, which has no other rival that the first lacks. A
    /// cover with the first is then still one with the second in its place. If that costs less, no
    /// cheapest cover has the first, and if it costs the same, some cheapest cover does not.
    fn examine_set(&mut self, set: u32) {
        self.work += 1;
        if self.sets.live(set) == 0 {
            return;
        }
        self.work += self.sets.supersets(set, &mut self.elements, &mut self.found, |_| false);
        let stands_in = |&&other: &&u32| {
            let is_harmless = |rival: &u32| {
                *rival == set
                    || !self.is_open(*rival)
                    || self.rivals[set].binary_search(rival).is_ok()
            };
            self.cost(other) + Cost::from(self.ties == Ties::Kept) <= self.cost(set)
                && self.rivals[other].iter().all(is_harmless)
        };
        if let Some(&within) =
            self.found.iter().find(stands_in).filter(|_| Rule::ContainedSet.fires())
        {
            let [vertex, within] = [set, within].map(|set| self.vertices[set as usize]);
            self.kernel.journal.push(Step::Contained { set: vertex, within });
            self.rule_out(set);
        }
    }

    /// **Idle set.** A set with no element left can be taken out of any cover. Only a free one is in a
    /// cheapest.
    fn is_open(&self, set: u32) -> bool {
        let may_tie = || self.ties == Ties::Kept && self.cost(set) == 0;
        !self.is_decided[set as usize]
            && (self.sets.live(set) > 0 || may_tie() || !Rule::IdleSet.fires())
    }

    /// The parts share no element and no rivalry.
    fn finish(self) -> Kernel {
        let (model, count) = (self.model, self.vertices.len());
        let (open, mut groups) =
            ((0..count as u32).filter(|&set| self.is_open(set)), UnionFind::new(count));
        let held = |set: u32| {
            self.sets.of(set).iter().copied().filter(|&element| self.elements.live(element) > 0)
        };
        let rivals_of =
            |set: u32| self.rivals[set].iter().copied().filter(|&rival| self.is_open(rival));
        let mut first_holders = vec![None; count];
        for set in open.clone() {
            let sharing =
                held(set).map(|element| *first_holders[element as usize].get_or_insert(set));
            sharing.chain(rivals_of(set)).for_each(|other| _ = groups.union(set, other));
        }
        let group = groups.numbered();
        let members = Lists::grouped(groups.count(), open.map(|set| (group[set as usize], set)));
        let mut is_fallback = membership(count, &model.fallback);
        self.kernel.journal.replay(&mut is_fallback);
        let (mut places, mut names) = (vec![0; count], vec![None; count]);
        let part = |sets: &[u32]| {
            sets.iter().zip(0..).for_each(|(&set, place)| places[set as usize] = place);
            let (mut elements, mut rivals, mut named) = (Lists::new(), Lists::new(), 0..);
            for &set in sets {
                elements.push(held(set).map(|element| {
                    *names[element as usize].get_or_insert_with(|| named.next().unwrap_or(0))
                }));
                rivals.push(rivals_of(set).map(|rival| places[rival as usize]));
            }
            elements.sort_and_dedup();
            let (vertices, count) = (pick(&self.vertices, sets), named.start as usize);
            let system = if model.kind == Kind::Exclusive {
                let fallback =
                    (0..).zip(&vertices).filter(|&(_, &vertex)| is_fallback[vertex as usize]);
                SetSystem::exclusive(
                    elements,
                    count,
                    rivals,
                    fallback.map(|(set, _)| set).collect(),
                )
            } else {
                SetSystem::new(Kind::Cover, elements, count)
            };
            Part { system: system.with_costs(sets.iter().map(|&set| self.cost(set))), vertices }
        };
        let parts = members.iter().filter(|sets| !sets.is_empty()).map(part).collect();
        Kernel { parts, ..self.kernel }
    }
}
