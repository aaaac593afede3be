//! Annealing over sets that a backhaul ties.
//!
//! The sets stay tied after every move, and their tree is only mended where it changes. The elements need not stay met. Each
//! has a *weight*, which is paid while it is short, grows as long as that lasts, and otherwise fades. So a branch can
//! retreat from one side before another has grown from the other.
//!
//! The [`moves`] sweep the chosen sets, and the [`schedule`] says how hot they are and how fast the weights change.

mod moves;
mod schedule;

use rand::Rng as _;

use schedule::Schedule;

use crate::model::{Backhaul, Cost, Service, SetSystem, Ties};
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::sparse_set::SparseSet;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;
use crate::support::lists::membership;

/// A search of the tree takes so many nodes, and each time twice as many with half the probability. So even a long
/// cycle is seen at last, at little cost.
const LEAST_REACH: usize = 24;
/// A search for spare capacity takes so many sets.
const SHARING_REACH: usize = 16;

/// The first weight of an element if links have costs and if they have none, and the least, as shares of the typical cost.
const FIRST_WEIGHTS: [f64; 2] = [0.25, 0.6];
const LEAST_WEIGHT: f64 = 0.02;
/// The weight of an overload grows by this share after each sweep that leaves one, up to so many typical costs for a unit.
const CROWDING_GROWTH: f64 = 0.025;
const MOST_CROWDING: f64 = 10.0;

pub(super) fn anneal(Stint { system, start, budget, mut rng, supervisor }: Stint) -> Outcome {
    let backhaul = system.backhaul().expect("it is of a kind that has a backhaul");
    // No move leads from one piece to another.
    let other = (backhaul.pieces.len() > 1 && rng.random()).then(|| {
        system.completed(backhaul.pieces[rng.random_range(0..backhaul.pieces.len() as u32)].into())
    });
    let first = other.as_deref().unwrap_or(start);
    let piece = backhaul.piece_of(first);
    let (network, schedule) = (backhaul.network(piece), Schedule::new(budget.work, system, first));
    let ties = Ties::new(backhaul, network.as_ref(), first);
    let mut search = Annealing::new(system, ties, (piece, first), schedule, rng);
    while let Some(progress) = budget.goes_on(search.work(), search.incumbent.cost, supervisor) {
        let until = search.work() + SLICE.min(budget.work / 16 + 1);
        search.temperature = search.typical * search.schedule.heat(progress, &mut search.rng);
        while search.work() < until {
            search.visit_next();
        }
        search.incumbent.offer_to(supervisor);
    }
    // On a large system some element is short at every moment, so the last choice may be far better than any cover.
    let outcome = search.incumbent.outcome(search.moves);
    let last = (0..system.set_count() as u32).filter(|&set| search.ties.is_chosen(set));
    let covers = [outcome.cover, system.completed(last.collect()), start.into()];
    let cover = covers.into_iter().min_by_key(|cover| system.value_of(cover)).unwrap_or_default();
    Outcome { cover, ..outcome }
}

struct Annealing<'a> {
    system: &'a SetSystem,
    backhaul: &'a Backhaul,
    ties: Ties<'a>,
    /// Whether each node is a set of the piece.
    is_usable: Vec<bool>,
    /// The cost of the sets alone.
    cost: Cost,
    surpluses: Vec<i32>,
    weights: Vec<f32>,
    /// For each set, the element that it holds more than once, if any, and how often.
    owned: Vec<(u32, i32)>,
    /// Has every element that is short, and some that no longer are.
    short: SparseSet,
    service: Option<Service<'a>>,
    /// The weight of each unit by which the sets are overloaded.
    crowding: f64,
    least_crowding: f64,
    /// The sets that the present move has flipped in the counts, and by how much that has raised costs and weights.
    flips: Vec<(u32, bool)>,
    rise: f64,
    /// The cost of the tree before it.
    tree_before: Cost,
    /// The mean cost of a chosen set with its link.
    typical: f64,
    temperature: f64,
    schedule: Schedule,
    /// The set that the sweep has come to.
    next: usize,
    incumbent: Incumbent,
    moves: u64,
    own_work: u64,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    fn new(
        system: &'a SetSystem,
        ties: Ties<'a>,
        (piece, start): (&[u32], &[u32]),
        schedule: Schedule,
        rng: Rng,
    ) -> Self {
        let (backhaul, cost, count) =
            (ties.backhaul, system.cost_of(start), system.element_count());
        let paying =
            start.iter().filter(|&&set| backhaul.has_costs() || system.cost(set) > 0).count();
        let typical = (cost + ties.cost).max(1) as f64 / paying.max(1) as f64;
        let owned =
            |set| system.weighted(set).find(|&(_, times)| times > 1).unwrap_or((u32::MAX, 1));
        let weight = FIRST_WEIGHTS[usize::from(!backhaul.has_costs())] * typical;
        let demand = system.serving().map_or(1, |own| own.demands.iter().sum::<Cost>().max(1));
        Self {
            system,
            backhaul,
            is_usable: membership(backhaul.links.len(), piece),
            cost,
            surpluses: system.surpluses(start.iter().copied()),
            weights: vec![weight as f32; count],
            owned: (0..system.set_count() as u32).map(owned).collect(),
            short: SparseSet::new(count),
            service: system.serving().map(|_| Service::new(system, start)),
            crowding: weight * count as f64 / demand as f64,
            least_crowding: LEAST_WEIGHT * typical * count as f64 / demand as f64,
            flips: Vec::new(),
            rise: 0.0,
            tree_before: ties.cost,
            typical,
            temperature: 0.0,
            schedule,
            next: 0,
            incumbent: Incumbent::new(ties.chosen(), cost + ties.cost),
            ties,
            moves: 0,
            own_work: 0,
            rng,
        }
    }

    fn work(&self) -> u64 {
        self.own_work + self.ties.work + self.service.as_ref().map_or(0, |own| own.sharing.work)
    }

    fn overload(&self) -> i64 {
        self.service.as_ref().map_or(0, |own| own.sharing.overload)
    }

    /// The most that a move may lose. Where sets are overloaded, any move may relieve them.
    fn allowance(&mut self) -> f64 {
        -self.temperature * f64::from((1.0 - self.rng.random::<f32>()).ln())
            + self.crowding * self.overload() as f64
    }

    fn reach(&mut self) -> usize {
        LEAST_REACH << self.rng.random::<u32>().trailing_zeros().min(16)
    }

    /// By how much the costs and weights would rise if a set entered the counts or left them.
    #[inline]
    fn rise_by(&mut self, set: u32, enters: bool) -> f64 {
        let (elements, (own, times)) = (&self.system.elements[set], self.owned[set as usize]);
        let (below, mut weight) = (i32::from(!enters), 0.0);
        for &element in elements {
            if self.surpluses[element as usize] < below {
                weight += self.weights[element as usize];
            }
        }
        if let Some(&surplus) = self.surpluses.get(own as usize) {
            let lack = (below * times - surplus).clamp(0, times) - i32::from(surplus < below);
            weight += lack as f32 * self.weights[own as usize];
        }
        self.own_work += 6 + elements.len() as u64;
        let rise = f64::from(weight) - self.system.cost(set) as f64;
        if enters { -rise } else { rise }
    }

    #[inline]
    fn count(&mut self, set: u32, enters: bool) {
        let (elements, (own, times)) = (&self.system.elements[set], self.owned[set as usize]);
        let step = if enters { 1 } else { -1 };
        elements.iter().for_each(|&element| self.surpluses[element as usize] += step);
        self.surpluses
            .get_mut(own as usize)
            .into_iter()
            .for_each(|surplus| *surplus += step * (times - 1));
        self.own_work += elements.len() as u64 / 2;
    }

    fn flip(&mut self, set: u32, enters: bool, rise: f64) {
        self.count(set, enters);
        self.flips.push((set, enters));
        self.rise += rise;
    }

    /// Keeps the present move if it is whole and loses no more than the allowance, and otherwise undoes it.
    fn settle(&mut self, is_whole: bool, allowance: f64) -> bool {
        let rise = self.rise + self.ties.cost as f64 - self.tree_before as f64;
        let is_kept = is_whole && rise <= allowance && self.has_room(allowance - rise);
        for at in 0..self.flips.len() {
            let (set, enters) = self.flips[at];
            if is_kept { self.note(set, enters) } else { self.count(set, !enters) }
        }
        self.flips.clear();
        if !is_kept {
            self.ties.undo();
        } else if self.cost + self.ties.cost <= self.incumbent.cost && self.is_cover() {
            self.incumbent.keep(self.ties.chosen(), self.cost + self.ties.cost);
        }
        self.ties.begin();
        (self.rise, self.tree_before) = (0.0, self.ties.cost);
        is_kept
    }

    /// Has the capacities follow the move, unless their overload would then weigh more than this.
    fn has_room(&mut self, most: f64) -> bool {
        let Some(service) = &mut self.service else { return true };
        service.begin();
        self.flips.iter().for_each(|&(set, _)| service.flip(set));
        service.settle(SHARING_REACH);
        let has_room = self.crowding * service.sharing.overload as f64 <= most;
        if !has_room {
            service.undo();
        }
        has_room
    }

    fn note(&mut self, set: u32, enters: bool) {
        self.incumbent.note_flip(set);
        self.moves += 1;
        if enters {
            self.cost += self.system.cost(set);
        } else {
            self.cost -= self.system.cost(set);
            for &element in &self.system.elements[set] {
                if self.surpluses[element as usize] < 0 && !self.short.contains(element) {
                    self.short.insert(element);
                }
            }
        }
    }

    fn is_cover(&mut self) -> bool {
        while let Some(&element) =
            self.short.items().last().filter(|&&own| self.surpluses[own as usize] >= 0)
        {
            self.short.remove(element);
        }
        self.short.items().is_empty() && self.overload() == 0
    }

    /// After each sweep. Weights fade only while no element is short, or they would never all be met at once.
    fn reweigh(&mut self) {
        let (step, kept) = self.schedule.step_and_fade(self.work());
        let mut short = self.short.items().to_vec();
        short
            .extract_if(.., |own| self.surpluses[*own as usize] >= 0)
            .for_each(|own| self.short.remove(own));
        if short.is_empty() {
            let least = (LEAST_WEIGHT * self.typical) as f32;
            self.weights.iter_mut().for_each(|weight| *weight = (*weight * kept as f32).max(least));
            self.own_work += self.weights.len() as u64 / 8;
        }
        let crowding =
            self.crowding * if self.overload() > 0 { 1.0 + CROWDING_GROWTH } else { kept };
        self.crowding = crowding.min(MOST_CROWDING * self.typical).max(self.least_crowding);
        for element in short {
            if self.surpluses[element as usize] < 0 {
                self.weights[element as usize] += (step * self.typical) as f32;
                self.try_repair(element);
            }
        }
    }
}
