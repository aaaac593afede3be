//! Simulated annealing over connected covers, for a system with links.
//!
//! A move adds a set, or two linked ones, and removes those that are then spare: they hold nothing
//! alone, and the others stay linked without them. Most sets of a linked cover only link others, and the
//! one that a move frees may be far away on a cycle that it closes. So, as in FastCDS, the search
//! keeps a spanning tree. Unlike there, every state is a cover, and a move is judged before it is made.

mod tree;

use rand::{Rng as _, RngCore};
use smallvec::SmallVec;
use tree::{MOST_ENDS, Tree};

use super::cooling::Cooling;
use crate::model::{Cost, SetSystem};
use crate::search::shared::cover::Cover;
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;
use crate::support::lists::Lists;

/// One visit in this many that comes to nothing tries two sets. On a road, the gap in a cycle is two
/// vertices long.
const VISITS_PER_PAIR: u32 = 10;
/// The steps of a walk round a cycle in every other sweep. Each doubling is half as frequent.
const LEAST_PATIENCE: usize = 100;
const MOST_DOUBLINGS: u32 = 9;

/// The tree is rebuilt after so many sweeps.
const SWEEPS_PER_TREE: u32 = 4;
/// A set with more links than this is not searched for ways round another.
const MOST_SEARCHED_LINKS: usize = 200;

type Few = SmallVec<[u32; MOST_ENDS]>;

/// The last and the best cover of one cooling from `start`.
pub(crate) fn anneal(stint: Stint, links: &Lists, cooling: &Cooling) -> (Vec<u32>, Outcome) {
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = LinkedAnnealing::new(system, links, start, rng);
    let slice = SLICE.min(budget.work / 16 + 1);
    while let Some(progress) = budget.goes_on(search.work(), search.incumbent.cost, supervisor) {
        let sweeps = search.sweeps;
        search.advance(slice, cooling.temperature(progress));
        // An offer takes a pass over the sets.
        if search.sweeps != sweeps {
            search.incumbent.offer_to(supervisor);
        }
    }
    let moves = search.cover.flips - start.len() as u64;
    (search.cover.chosen_sets(), search.incumbent.outcome(moves))
}

struct LinkedAnnealing<'a> {
    cover: Cover<'a>,
    links: &'a Lists,
    tree: Tree,
    /// For each set, how many chosen ones are linked to it.
    near: Vec<u32>,
    incumbent: Incumbent,
    /// Scratch, and 0 between moves: of how many of its own elements a move relieves a chosen set.
    relief: Vec<u32>,
    relieved: Vec<u32>,
    /// The sets that a move may free, and those that it has flipped.
    spare: Vec<u32>,
    flipped: Vec<u32>,
    /// The next set of the sweep, and the sweeps so far.
    next: u32,

    sweeps: u32,
    temperature: f32,
    /// The chance of keeping a rise by the cheapest set that costs anything, out of 2^32.
    uphill: u32,
    cheapest: Cost,

    rng: Rng,
}

impl<'a> LinkedAnnealing<'a> {
    fn new(system: &'a SetSystem, links: &'a Lists, start: &[u32], rng: Rng) -> Self {
        let (cover, mut near) = (Cover::ignoring_links(system, start), vec![0; system.set_count()]);
        start.iter().flat_map(|&set| &links[set]).for_each(|&other| near[other as usize] += 1);
        Self {
            incumbent: Incumbent::new(&cover.chosen, cover.cost),
            cover,
            links,
            tree: Tree::new(system.set_count()),
            near,
            relief: vec![0; system.set_count()],
            relieved: Vec::new(),
            spare: Vec::new(),
            flipped: Vec::new(),
            next: 0,

            sweeps: 0,
            temperature: 0.0,
            uphill: 0,
            cheapest: system.costs().filter(|&cost| cost > 0).min().unwrap_or(1),

            rng,
        }
    }

    fn work(&self) -> u64 {
        self.cover.work + self.tree.work
    }

    fn advance(&mut self, work: u64, temperature: f64) {
        self.temperature = temperature as f32;
        self.uphill = ((-(self.cheapest as f64) / temperature).exp() * f64::from(u32::MAX)) as u32;
        let (until, count) = (self.work() + work, self.near.len() as u32);
        while self.work() < until {
            if self.next == 0 {
                self.begin_sweep();
            }
            // Each set is skipped with probability 1/2, as a full sweep would undo its own swaps.
            let mut visited =
                self.rng.next_u64() & u64::MAX >> (self.next + 64).saturating_sub(count);
            while visited != 0 {
                let set = self.next + visited.trailing_zeros();
                visited &= visited - 1;
                self.cover.work += 3;
                if self.cover.chosen[set as usize] {
                    self.visit_chosen(set)
                } else {
                    self.visit_other(set)
                }
            }
            self.cover.work += 4;
            self.next = if self.next + 64 < count { self.next + 64 } else { 0 };
        }
    }

    fn begin_sweep(&mut self) {
        if self.sweeps.is_multiple_of(SWEEPS_PER_TREE) {
            // A hub is the best root, and otherwise any will do.
            let chosen = (0..self.near.len() as u32).filter(|&set| self.cover.chosen[set as usize]);
            let promise = |set: u32| {
                (u64::from(self.near[set as usize]) * u64::from(self.rng.next_u32()), set)
            };
            chosen
                .map(promise)
                .max()
                .into_iter()
                .for_each(|(_, root)| self.tree.rebuild(self.links, &self.cover.chosen, root));
        }
        self.sweeps += 1;
        self.tree.patience = LEAST_PATIENCE << self.sweeps.trailing_zeros().min(MOST_DOUBLINGS);
    }

    /// A random rise in cost that is to be put up with.
    #[inline]
    fn allowance(&mut self) -> Cost {
        match self.rng.next_u32() {
            draw if draw >= self.uphill && self.cheapest == 1 => 0,
            draw => (self.temperature * (u32::MAX as f32 / (draw as f32 + 1.0)).ln()) as Cost,
        }
    }

    #[inline]
    fn flip(&mut self, set: u32) {
        let change = if self.cover.chosen[set as usize] {
            self.cover.remove(set, &mut ());
            -1
        } else {
            self.cover.add(set, &mut ());
            1
        };
        self.links[set].iter().for_each(|&other| {
            self.near[other as usize] = self.near[other as usize].wrapping_add_signed(change)
        });
        self.cover.work += self.links[set].len() as u64;
        self.flipped.push(set);
    }

    /// Keeps what has changed if it costs at most `limit`, and otherwise takes it back.
    #[inline]
    fn settle(&mut self, limit: Cost) {
        if self.cover.cost > limit {
            while let Some(set) = self.flipped.pop() {
                self.flip(set);
                self.flipped.pop();
            }
            return self.tree.undo();
        }
        self.tree.keep();
        self.flipped.drain(..).for_each(|set| self.incumbent.note_flip(set));
        if self.cover.cost <= self.incumbent.cost {
            self.incumbent.keep(&self.cover.chosen, self.cover.cost);
        }
    }

    #[inline]
    fn has_spare_link(&self, set: u32) -> bool {
        self.near[set as usize] > self.tree.degree(set)
            && self.links[set].len() <= MOST_SEARCHED_LINKS
    }

    fn visit_chosen(&mut self, set: u32) {
        if self.cover.loss[set as usize] == 0 {
            self.remove_if_spare(set, &[]);
        }
        if self.cover.chosen[set as usize] && self.has_spare_link(set) {
            let is_spare_link = |&&other: &&u32| {
                self.cover.chosen[other as usize]
                    && other < set
                    && !self.tree.hangs_on(other, set)
                    && !self.tree.hangs_on(set, other)
            };
            let others = Few::from_iter(self.links[set].iter().filter(is_spare_link).copied());
            self.cover.work += self.links[set].len() as u64;
            if !others.is_empty() {
                let ends = [set, others[self.rng.random_range(0..others.len() as u32) as usize]];
                let freed = self
                    .tree
                    .bypassed(&ends)
                    .find(|other| self.cover.loss[*other as usize] == 0 && !ends.contains(other));
                freed.into_iter().for_each(|freed| self.remove_if_spare(freed, &[set]));
            }
        }
        self.settle(Cost::MAX);
    }

    #[inline]
    fn visit_other(&mut self, set: u32) {
        let links = &self.links[set];
        if self.near[set as usize] == 0
            || self.try_adding(&[set])
            || self.rng.next_u32() >= u32::MAX / VISITS_PER_PAIR
        {
            return;
        }
        let second = links[self.rng.random_range(0..links.len() as u32) as usize];
        if !self.cover.chosen[second as usize] {
            self.try_adding(&[set, second]);
        }
    }

    /// Lists the sets that these would leave with no element of their own.
    #[inline]
    fn find_relieved(&mut self, added: &[u32]) {
        for &set in added {
            let members = &self.cover.system.elements[set];
            for element in members
                .iter()
                .map(|&member| self.cover.elements[member as usize])
                .filter(|element| element.count == 1)
            {
                let relief = &mut self.relief[element.holder as usize];
                *relief += 1;
                self.relieved.extend((*relief == 1).then_some(element.holder));
            }
            self.cover.work += members.len() as u64;
        }
    }

    /// The first of the sets is linked to a chosen one, and the second to the first. True if they
    /// were worth a trial.
    #[inline]
    fn try_adding(&mut self, added: &[u32]) -> bool {
        let (system, allowance) = (self.cover.system, self.allowance());

        self.find_relieved(added);
        let (cover, relief) = (&self.cover, &self.relief);
        let is_spare = |&set: &u32| u64::from(relief[set as usize]) >= cover.loss[set as usize];
        self.spare.clear();
        self.spare.extend(self.relieved.iter().copied().filter(is_spare));
        let mut ends = Few::new();
        if !self.spare.is_empty()
            || added.iter().map(|&set| self.near[set as usize]).sum::<u32>() > 1
        {
            for &other in added.iter().flat_map(|&set| &self.links[set]) {
                if cover.chosen[other as usize] && ends.len() < MOST_ENDS && !ends.contains(&other)
                {
                    ends.push(other);
                }
            }
            self.tree.work += self.links[added[0]].len() as u64;
            // A set with branches needs a way round it, by the new sets or by links that are there.
            let has_way_round = |&other: &u32| self.near[other as usize] > self.tree.degree(other);
            let may_leave = |set: u32| {
                self.tree.degree(set) <= 1
                    || self.links[set]
                        .iter()
                        .any(|other| self.tree.hangs_on(*other, set) && has_way_round(other))
            };
            self.spare.retain(|&set| may_leave(set) && ends[..] != [set] || cover.size == 1);
            if ends.len() > 1 {
                let known = self.spare.len();
                for set in self.tree.bypassed(&ends).filter(is_spare) {
                    self.spare.extend((!self.spare[..known].contains(&set)).then_some(set));
                }
            }
        }
        self.relieved.drain(..).for_each(|set| self.relief[set as usize] = 0);
        if system.cost_of(added) > system.cost_of(&self.spare) + allowance {
            return false;
        }
        let (limit, mut parent) = (
            self.cover.cost + allowance,
            self.links[added[0]].iter().copied().find(|&other| self.cover.chosen[other as usize]),
        );
        for &set in added {
            self.flip(set);
            parent.replace(set).into_iter().for_each(|parent| self.tree.attach(set, parent));
        }
        while !self.spare.is_empty() {
            // Of two drawn at random, the costlier goes first.
            let draws =
                [(); 2].map(|()| self.rng.random_range(0..self.spare.len() as u32) as usize);
            let set = self.spare.swap_remove(
                draws[usize::from(
                    system.cost(self.spare[draws[1]]) > system.cost(self.spare[draws[0]]),
                )],
            );
            if self.cover.chosen[set as usize] && self.cover.loss[set as usize] == 0 {
                self.remove_if_spare(set, added);
            }
        }
        self.settle(limit);
        true
    }

    /// Removes a set that holds nothing alone, if the links of the `bridges` or of its children
    /// lead round it. Then it removes the leaves that this leaves with nothing.
    fn remove_if_spare(&mut self, mut set: u32, bridges: &[u32]) {
        let links = self.links;
        if self.tree.degree(set) > 1 {
            self.cover.work += links[set].len() as u64;
            let children = links[set].iter().filter(|&&other| self.tree.hangs_on(other, set));
            for &end in &Few::from_iter(bridges.iter().chain(children).copied()) {
                if self.tree.degree(set) == 1
                    || !self.cover.chosen[end as usize]
                    || !self.has_spare_link(end) && !bridges.contains(&end)
                {
                    continue;
                }
                self.cover.work += links[end].len() as u64;
                for &other in links[end]
                    .iter()
                    .filter(|&&other| self.cover.chosen[other as usize] && other != set)
                {
                    if self.tree.degree(set) > 1 {
                        self.tree.reroute([end, other], set);
                    }
                }
            }
        }
        while self.tree.degree(set) == 1 && self.cover.loss[set as usize] == 0 {
            self.flip(set);
            set = self.tree.detach(set);
        }
    }
}
