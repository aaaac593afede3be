//! The model of the whole graph, and the steps that reduce it and take it apart.
//!
//! Each vertex that may be chosen has a set of elements. The *value* of a choice of sets is its
//! cost, plus the penalty for each component into which it leaves the elements. No set costs more
//! than the penalty. Every step keeps this invariant: each valid set of the graph costs at least
//! `gained` plus the least value of the present system.

use std::collections::{BTreeSet, HashMap};

use super::input::{Input, UNKNOWN_STEP};
use super::part::Part;
use super::{Amount, Checked, limit, require, tags};
use crate::forest::Forest;

use crate::question::Question;

pub(super) struct System {
    /// The elements of each set. A set that is gone has none.
    elements: Vec<BTreeSet<u32>>,
    /// The sets of each element.
    sets: Vec<BTreeSet<u32>>,
    /// For each element that has been merged into another, that one. Otherwise itself.
    merged_into: Vec<u32>,
    element_count: usize,
    /// In multiples of `unit`, as are `penalty` and `gained`.
    costs: Vec<u64>,
    penalty: Amount,
    gained: Amount,
    unit: u64,
    required_cost: u128,
}

impl System {
    pub fn new(question: &Question, reach: Vec<Vec<u32>>) -> Self {
        let (&Question { rules, edges, sites, .. }, count) = (question, reach.len());
        let (costs, unit) = sites.in_units();
        let penalty = Amount::from(costs.iter().copied().fold(1, u64::max));

        // The last element is the root, which is in no set if the sets must connect the graph.
        let (root, mut components) = (count as u32, Forest::new(count));
        let (mut elements, mut sets, mut gained) = (Vec::new(), vec![Vec::new(); count + 1], 0);
        for (reach, vertex) in reach.into_iter().zip(0..) {
            if rules.must_connect && reach.is_empty() {
                gained += Amount::from(costs[vertex as usize]);
            }
            let mut set = question.clients_of(vertex, &reach);
            set.extend((!rules.must_connect).then_some(root));
            set.retain(|_| question.is_allowed(vertex));
            set.iter().for_each(|&element| sets[element as usize].push(vertex));
            elements.push(BTreeSet::from_iter(set));
        }
        let merges = edges.iter().filter(|&&(a, b)| components.unite(a, b)).count();
        let is_exempt = |vertex: u32| question.is_client.get(vertex as usize) == Some(&false);
        let left_apart = if rules.must_connect { count - merges + 1 } else { 1 };
        Self {
            elements,
            sets: sets.into_iter().map(BTreeSet::from_iter).collect(),
            // A vertex that needs no cover is one with the root from the start.
            merged_into: (0..=root)
                .map(|element| if is_exempt(element) { root } else { element })
                .collect(),
            element_count: (0..=root).filter(|&element| !is_exempt(element)).count(),
            costs,
            penalty,
            gained: gained - penalty * left_apart as Amount,
            unit,
            required_cost: sites.cost_of(&sites.required),
        }
    }

    /// Checks every step, and gives the bound.
    pub fn check(mut self, input: &mut Input) -> Checked<u128> {
        for set in 0..self.costs.len() {
            if self.costs[set] == 0 {
                self.contract(set);
            }
        }
        loop {
            match input.step()? {
                tags::END => break,
                tags::MERGE => {
                    let pair = [self.element(input)?, self.element(input)?];
                    self.merge(pair[0], pair[1]);
                }
                tags::COPY => self.copy(input)?,
                tags::DROP => self.drop(input)?,
                tags::BYPASS => self.bypass(input)?,
                tags::ONLY_SET => self.only_set(input)?,
                tags::CUT_SETS => self.cut_sets(input)?,
                tags::CHAIN => self.chain(input)?,
                tags::FOLD => self.fold(input)?,
                tags::PART => self.part(input)?,
                _ => return Err(UNKNOWN_STEP),
            }
        }
        // What no step has paid for is taken to be free.
        (0..self.costs.len()).for_each(|set| self.contract(set));
        let bound = (self.gained + self.penalty * self.element_count as Amount).max(0) as u128;
        Ok(bound.saturating_mul(self.unit.into()).saturating_add(self.required_cost))
    }

    fn present_name(&self, mut element: u32) -> u32 {
        while self.merged_into[element as usize] != element {
            element = self.merged_into[element as usize];
        }
        element
    }

    fn element(&self, input: &mut Input) -> Checked<u32> {
        Ok(self.present_name(input.index(self.sets.len())? as u32))
    }

    fn sets(&self, input: &mut Input) -> Checked<Vec<usize>> {
        let sets = input.distinct(self.costs.len())?;
        require(sets.iter().all(|&set| !self.elements[set].is_empty()), "a set is gone")?;
        Ok(sets)
    }

    fn lies_only_in(&self, element: u32, sets: &[usize]) -> bool {
        self.sets[element as usize].iter().all(|&set| sets.contains(&(set as usize)))
    }

    fn insert(&mut self, set: u32, element: u32) {
        self.elements[set as usize].insert(element);
        self.sets[element as usize].insert(set);
    }

    fn remove(&mut self, set: usize) -> BTreeSet<u32> {
        let elements = std::mem::take(&mut self.elements[set]);
        elements.iter().for_each(|&element| _ = self.sets[element as usize].remove(&(set as u32)));
        elements
    }

    /// Makes one element of two, which raises no value, and gives its name.
    fn merge(&mut self, a: u32, b: u32) -> u32 {
        let (kept, other) =
            if self.sets[a as usize].len() < self.sets[b as usize].len() { (b, a) } else { (a, b) };
        if kept != other {
            for set in std::mem::take(&mut self.sets[other as usize]) {
                self.elements[set as usize].remove(&other);
                self.insert(set, kept);
            }
            self.merged_into[other as usize] = kept;
            self.element_count -= 1;
        }
        kept
    }

    /// Removes a set, and merges its elements as if it had been chosen.
    fn contract(&mut self, set: usize) {
        self.remove(set).into_iter().reduce(|a, b| self.merge(a, b));
    }

    fn choose(&mut self, set: usize) {
        self.gained += Amount::from(self.costs[set]);
        self.contract(set);
    }

    fn copy(&mut self, input: &mut Input) -> Checked {
        let (element, sets, copy) =
            (self.element(input)?, self.sets(input)?, self.sets.len() as u32);
        limit(self.sets.len() <= 4 * self.costs.len(), "the certificate copies too many elements")?;
        self.sets.push(BTreeSet::new());
        self.merged_into.push(copy);
        for set in sets {
            require(self.elements[set].remove(&element), "a set lacks the element")?;
            self.sets[element as usize].remove(&(set as u32));
            self.insert(set as u32, copy);
        }
        self.element_count += 1;
        self.gained -= self.penalty;
        Ok(())
    }

    fn drop(&mut self, input: &mut Input) -> Checked {
        let set = input.index(self.costs.len())?;
        let elements = self.remove(set);
        let (substitutes, mut components) = (self.sets(input)?, Forest::new(elements.len()));
        let mut price = self.penalty * (elements.len() as Amount - 1);
        for substitute in substitutes {
            input.poll()?;
            let held = (0..)
                .zip(&elements)
                .filter(|(_, element)| self.elements[substitute].contains(element));
            let merges = components.unite_each(held.map(|(place, _)| place));
            price += Amount::from(self.costs[substitute]) - self.penalty * merges as Amount;
        }
        require(price <= self.costs[set].into(), "the substitutes cost more than the set")
    }

    fn bypass(&mut self, input: &mut Input) -> Checked {
        let mut dropped = Vec::new();
        for set in self.sets(input)? {
            let elements = self.remove(set);
            dropped.push((self.costs[set] / (elements.len() as u64 - 1).max(1), elements));
        }
        dropped.sort_unstable_by_key(|&(most, _)| most);
        let mut others = Vec::from_iter(0..self.costs.len());
        others.sort_unstable_by_key(|&set| self.costs[set]);
        let (mut others, mut components) =
            (others.into_iter().peekable(), Forest::new(self.sets.len()));
        for (most, elements) in dropped {
            while let Some(other) = others.next_if(|&other| self.costs[other] <= most) {
                components.unite_each(self.elements[other].iter().copied());
            }
            require(
                components.unite_each(elements.into_iter()) == 0,
                "cheap sets do not connect the set's elements",
            )?;
        }
        Ok(())
    }

    fn only_set(&mut self, input: &mut Input) -> Checked {
        let (set, element) = (input.index(self.costs.len())?, self.element(input)?);
        require(self.lies_only_in(element, &[set]), "another set holds the element")?;
        require(
            self.elements[set].contains(&element) && self.elements[set].len() > 1,
            "the set does not lead out of the element",
        )?;
        self.choose(set);
        Ok(())
    }

    fn cut_sets(&mut self, input: &mut Input) -> Checked {
        let (order, cuts) = (self.sets(input)?, BTreeSet::from_iter(self.sets(input)?));
        // For each group, how often its elements lie in sets that have not been passed.
        let mut open = Vec::from_iter(self.sets.iter().map(BTreeSet::len));
        let (mut groups, mut closing) = (Forest::new(open.len()), BTreeSet::new());
        for set in order {
            let mut met =
                Vec::from_iter(self.elements[set].iter().map(|&element| groups.root(element)));
            met.iter().for_each(|&group| open[group as usize] -= 1);
            met.sort_unstable();
            met.dedup();
            if met.len() > 1 && met.iter().any(|&group| open[group as usize] == 0) {
                closing.insert(set);
            }
            groups.unite_each(met.iter().copied());
            open[groups.root(met[0]) as usize] =
                met.iter().map(|&group| open[group as usize]).sum();
        }
        require(cuts.is_subset(&closing), "a set is not the only way out of a group")?;
        cuts.into_iter().for_each(|set| self.choose(set));
        Ok(())
    }

    fn three_sets(&self, input: &mut Input) -> Checked<[usize; 3]> {
        let sets = self.sets(input)?;
        require(
            sets.len() == 3 && sets.iter().all(|&set| self.costs[set] == self.costs[sets[0]]),
            "these are not three sets of one cost",
        )?;
        Ok([sets[0], sets[1], sets[2]])
    }

    /// Pays for the middle set, and leaves the union of the others under the name of the left.
    fn fold_sets(&mut self, [left, middle, right]: [usize; 3]) {
        self.remove(right).into_iter().for_each(|element| self.insert(left as u32, element));
        self.choose(middle);
    }

    fn chain(&mut self, input: &mut Input) -> Checked {
        let sets @ [left, middle, right] = self.three_sets(input)?;
        let mut element = || self.element(input);
        let [x, p, q, r, y] = [element()?, element()?, element()?, element()?, element()?];
        let is_just = |set: usize, three: [u32; 3]| {
            self.elements[set].len() == 3 && self.elements[set] == three.into()
        };
        require(
            is_just(left, [x, p, q]) && is_just(middle, [p, q, r]) && is_just(right, [q, r, y]),
            "the sets are no chain",
        )?;
        require(self.lies_only_in(q, &sets), "another set holds the chain's centre")?;
        for (inner, outer) in [(p, x), (r, y)] {
            let holds_outer =
                |&set: &u32| set as usize == middle || self.elements[set as usize].contains(&outer);
            require(
                self.sets[inner as usize].iter().all(holds_outer),
                "a set enters the chain from the side",
            )?;
        }
        self.fold_sets(sets);
        Ok(())
    }

    fn fold(&mut self, input: &mut Input) -> Checked {
        let sets @ [left, middle, right] = self.three_sets(input)?;
        for side in [left, right] {
            let end = self.element(input)?;
            require(
                self.elements[middle].contains(&end) && self.elements[middle].len() > 1,
                "the middle set does not lead out of an end",
            )?;
            require(self.lies_only_in(end, &[side, middle]), "a third set holds an end")?;
        }
        self.fold_sets(sets);
        Ok(())
    }

    /// Takes some sets out, with copies of their elements, and adds the least value of that part.
    fn part(&mut self, input: &mut Input) -> Checked {
        let (has_root, names) = (input.index(2)? == 1, self.sets(input)?);
        let elements = input.list(self.sets.len(), |input| self.element(input))?;
        let place_of = HashMap::<u32, u32>::from_iter(elements.iter().copied().zip(0..));
        let mut sets = Vec::new();
        for &name in &names {
            let set = self.remove(name);
            let places =
                Vec::from_iter(set.iter().filter_map(|element| place_of.get(element).copied()));
            require(places.len() == set.len(), "a set has an element that the part lacks")?;
            sets.push(places);
        }
        let part = Part::new(
            sets,
            names.iter().map(|&name| self.costs[name]).collect(),
            elements.len(),
            has_root,
        );
        require(elements.len() > 1 && part.is_connected(), "the part is not connected")?;
        require(
            !has_root || part.holders[elements.len() - 1].len() == names.len(),
            "a set lacks the root",
        )?;
        self.gained += Amount::from(part.check_claim(input, true)?)
            - self.penalty * (elements.len() as Amount - 1);
        Ok(())
    }
}
