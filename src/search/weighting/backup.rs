//! Row weighting for a backup system, in which a row's *deficit* takes the place of "uncovered".
//!
//! A network and capacities are left alone until all rows are met. If they do not hold then, the rows
//! against them join the others, and weigh more as those do.

use rand::Rng as _;
use smallvec::SmallVec;

use crate::model::{Cost, Row, SetSystem};
use crate::search::shared::heap::{self, Heap};
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::per_cost::PerCost;
use crate::search::shared::sparse_set::SparseSet;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;

/// The network's rows are forgotten once they have this many entries for each of the system's own.
const MOST_LEARNT: usize = 3;
/// Such a row starts with this share of the mean weight.
const LEARNT_WEIGHT: f64 = 0.3;
/// Keeps the clock within 32 bits.
const MOST_FLIPS: u32 = 1 << 31;
const FIRST_FLIP: u32 = 1 << 16;

pub(super) fn weigh(stint: Stint, checks_configuration: bool) -> Outcome {
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Weighting::new(system, start, checks_configuration, rng);
    while search.flips < MOST_FLIPS
        && budget.goes_on(search.work, search.incumbent.cost, supervisor).is_some()
    {
        let until = search.work + SLICE;
        while search.work < until && search.incumbent.cost > supervisor.goal() {
            search.step(search.incumbent.cost - 1);
        }
        search.incumbent.offer_to(supervisor);
    }
    // One set more soon gives another cover of the best cost, so the way travelled is not lost.
    let until = search.work + SLICE;
    while search.incumbent.cost > supervisor.goal()
        && search.work < until
        && !search.step(search.incumbent.cost)
    {}
    search.incumbent.outcome((search.flips - FIRST_FLIP).into())
}

/// A row or a set, with how often the set counts in the row.
type Entry = (u32, i32);

#[derive(Default)]
struct Standing {
    deficit: i32,
    /// From this surplus on, no single flip leaves the row short.
    safe_surplus: i32,
    weight: u32,
    changed_at: u32,
    holders: SmallVec<[Entry; 4]>,
}

struct Weighting<'a> {
    system: &'a SetSystem,
    rows: Vec<Vec<Entry>>,
    columns: Vec<Vec<Entry>>,
    /// The rows in which each set is a condition, and counts against them.
    conditioned: Vec<Vec<u32>>,
    standings: Vec<Standing>,
    short: SparseSet,
    learnt_entries: usize,
    is_chosen: Vec<bool>,
    cost: Cost,
    /// For a chosen set, by how much the weighted deficit would rise without it.
    losses: Vec<i64>,
    /// The chosen sets by least loss and then oldest, but for the last one added.
    leavers: Heap,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    last_added: Option<u32>,
    flipped_at: Vec<u32>,
    flips: u32,
    gains: Vec<i64>,
    checks_configuration: bool,
    per_cost: PerCost,
    /// What a step keeps free for the set that it adds: the mean cost of a chosen one.
    room: Cost,
    incumbent: Incumbent,
    work: u64,
    rng: Rng,
}

/// By how much a deficit's positive part changes.
#[inline]
fn rise(deficit: i32, by: i32) -> i64 {
    ((deficit + by).max(0) - deficit.max(0)).into()
}

impl<'a> Weighting<'a> {
    fn new(system: &'a SetSystem, start: &[u32], checks_configuration: bool, mut rng: Rng) -> Self {
        let (count, cost) = (system.set_count(), system.cost_of(start));
        let is_chosen = crate::support::lists::membership(count, start);
        let mut search = Self {
            system,
            rows: Vec::new(),
            columns: system
                .elements
                .iter()
                .map(|elements| Vec::with_capacity(elements.len()))
                .collect(),
            conditioned: vec![Vec::new(); count],
            standings: Vec::new(),
            short: SparseSet::new(0),
            learnt_entries: 0,
            incumbent: Incumbent::new(&is_chosen, cost),
            is_chosen,
            cost,
            losses: vec![0; count],
            leavers: Heap::new(count),
            stale: Vec::new(),
            is_stale: vec![false; count],
            last_added: None,
            flipped_at: (0..count).map(|_| rng.random_range(0..FIRST_FLIP)).collect(),
            flips: FIRST_FLIP,
            gains: vec![0; count],
            checks_configuration,
            per_cost: PerCost::new(system),
            room: (cost / start.iter().filter(|&&set| system.cost(set) > 0).count().max(1) as Cost)
                .max(1),
            work: 0,
            rng,
        };
        for (element, sets) in (0..).zip(system.sets.iter()) {
            let need = system.need(element);
            search.add_row(
                sets.iter().map(|&set| (set, need.weight_of(set) as i32)).collect(),
                need.count as i32,
                1,
            );
        }
        start.iter().for_each(|&set| search.touch(set));
        search.refresh();
        search
    }

    fn add_row(&mut self, entries: Vec<Entry>, least: i32, weight: u32) {
        let row = self.rows.len() as u32;
        let holders = SmallVec::<[_; 4]>::from_iter(
            entries.iter().copied().filter(|&(set, _)| self.is_chosen[set as usize]),
        );
        let deficit = least - holders.iter().map(|(_, times)| times).sum::<i32>();
        for &(set, times) in &entries {
            self.columns[set as usize].push((row, times));
            self.conditioned[set as usize].extend((times < 0).then_some(row));
        }
        for &(set, times) in &holders {
            self.losses[set as usize] += i64::from(weight) * rise(deficit, times);
            self.touch(set);
        }
        self.short.widen(row as usize + 1);
        if deficit > 0 {
            self.short.insert(row);
        }
        let safe_surplus = entries.iter().map(|(_, times)| times.abs()).max().unwrap_or(0);
        self.standings.push(Standing {
            deficit,
            safe_surplus,
            weight,
            changed_at: self.flips,
            holders,
        });
        self.rows.push(entries);
    }

    /// None of them is short.
    fn forget_learnt_rows(&mut self) {
        let own = self.system.element_count();
        for Standing { deficit, weight, holders, .. } in self.standings.split_off(own) {
            for (set, times) in holders {
                self.losses[set as usize] -= i64::from(weight) * rise(deficit, times);
                self.touch(set);
            }
        }
        self.rows.truncate(own);
        self.columns
            .iter_mut()
            .zip(self.system.elements.iter())
            .for_each(|(column, own)| column.truncate(own.len()));
        self.conditioned.iter_mut().for_each(Vec::clear);
        self.learnt_entries = 0;
    }

    /// Makes room for a set and adds one, on the way to a cover of this cost. True if that gave one.
    fn step(&mut self, cost: Cost) -> bool {
        self.work += 10;
        while self.cost + self.room > cost || self.short.items().is_empty() && self.cost > cost {
            let Some(set) = self.leavers.least().or(self.last_added) else { break };
            self.flip(set);
            if self.keep_if_cover(cost) {
                return true;
            }
        }
        if let Some(set) = self.best_flip() {
            self.flip(set);
        }
        for at in 0..self.short.items().len() {
            let row = self.short.items()[at] as usize;
            self.standings[row].weight += 1;
            for at in 0..self.standings[row].holders.len() {
                let (set, times) = self.standings[row].holders[at];
                self.losses[set as usize] += rise(self.standings[row].deficit, times);
                self.touch(set);
            }
        }
        self.work += 4 * self.short.items().len() as u64;
        self.refresh();
        self.keep_if_cover(cost)
    }

    fn keep_if_cover(&mut self, cost: Cost) -> bool {
        if !self.short.items().is_empty() || self.cost > cost {
            return false;
        }
        let broken = self.system.broken_rows(&self.is_chosen);
        self.work += self.system.network().map_or(0, |network| network.links.item_count() as u64);
        self.work += self.system.serving().map_or(0, |_| 4 * self.system.entries() as u64);
        if broken.is_empty() {
            self.incumbent.keep(&self.is_chosen, self.cost);
            return true;
        }
        if self.learnt_entries > MOST_LEARNT * self.system.entries() {
            self.forget_learnt_rows();
        }
        let own = &self.standings[..self.system.element_count()];
        let weight = (own.iter().map(|row| u64::from(row.weight)).sum::<u64>() / own.len() as u64)
            as f64
            * LEARNT_WEIGHT;
        for Row { terms, least } in broken {
            self.learnt_entries += terms.len();
            self.add_row(
                terms.into_iter().map(|(set, times)| (set, times as i32)).collect(),
                least as i32,
                weight as u32 + 1,
            );
        }
        self.refresh();
        false
    }

    #[inline]
    fn touch(&mut self, set: u32) {
        if !std::mem::replace(&mut self.is_stale[set as usize], true) {
            self.stale.push(set);
        }
    }

    #[inline]
    fn refresh(&mut self) {
        self.work += 6 * self.stale.len() as u64;
        while let Some(set) = self.stale.pop() {
            self.is_stale[set as usize] = false;
            if self.is_chosen[set as usize]
                && self.last_added != Some(set)
                && self.system.cost(set) > 0
            {
                let rank = self.per_cost.rank(set, self.losses[set as usize].max(0) as u64);
                self.leavers.put(set, heap::key(rank, self.flipped_at[set as usize]));
            }
        }
    }

    fn flip(&mut self, set: u32) {
        let (at, enters) = (set as usize, !self.is_chosen[set as usize]);
        self.flips += 1;
        (self.is_chosen[at], self.flipped_at[at], self.losses[at]) = (enters, self.flips, 0);
        self.incumbent.note_flip(set);
        self.work += 4 * self.columns[at].len() as u64;
        for &(row, times) in &self.columns[at] {
            let standing = &mut self.standings[row as usize];
            let (before, weight) = (standing.deficit, i64::from(standing.weight));
            standing.deficit += if enters { -times } else { times };
            if !enters
                && let Some(own) = standing.holders.iter().position(|&(other, _)| other == set)
            {
                standing.holders.swap_remove(own);
            }
            let after = standing.deficit;
            self.work += standing.holders.len() as u64 / 16;
            if before.max(after) > -standing.safe_surplus {
                for &(other, times) in &standing.holders {
                    let change = rise(after, times) - rise(before, times);
                    self.losses[other as usize] += weight * change;
                    if change != 0 && !std::mem::replace(&mut self.is_stale[other as usize], true) {
                        self.stale.push(other);
                    }
                }
                self.losses[at] += weight * rise(after, times);
                if before.max(after) > 0 {
                    standing.changed_at = self.flips;
                    match (before > 0, after > 0) {
                        (false, true) => self.short.insert(row),
                        (true, false) => self.short.remove(row),
                        _ => {}
                    }
                }
            }
            standing.holders.extend(enters.then_some((set, times)));
        }
        if enters {
            self.cost += self.system.cost(set);
            self.last_added.replace(set).into_iter().for_each(|earlier| self.touch(earlier));
        } else {
            self.cost -= self.system.cost(set);
            self.last_added.take_if(|last| *last == set);
            self.leavers.remove(set);
        }
        self.refresh();
    }

    /// For a random short row, its set of most weighted gain or, if it has none left, a condition.
    fn best_flip(&mut self) -> Option<u32> {
        let short = Some(self.short.items()).filter(|short| !short.is_empty())?;
        let candidates =
            &self.rows[short[self.rng.random_range(0..short.len() as u32) as usize] as usize];
        let gain = |row: u32, times: i32| {
            let Standing { deficit, weight, .. } = self.standings[row as usize];
            -i64::from(weight) * rise(deficit, -times)
        };
        // Gains are summed from whichever side has fewer entries.
        let is_by_rows = short.len() < self.columns[candidates[0].0 as usize].len();
        candidates.iter().for_each(|&(set, _)| self.gains[set as usize] = 0);
        for &row in short.iter().filter(|_| is_by_rows) {
            let Standing { deficit, weight, .. } = self.standings[row as usize];
            for &(set, times) in &self.rows[row as usize] {
                let sum = &mut self.gains[set as usize];
                *sum = sum.wrapping_add(i64::from(weight) * i64::from(times.clamp(0, deficit)));
            }
            self.work += self.rows[row as usize].len() as u64;
        }
        let (mut best, mut fallback) = (None, None);
        for &(set, times) in candidates {
            if self.is_chosen[set as usize] || times < 0 {
                fallback =
                    fallback.or(Some(set).filter(|_| times < 0 && self.is_chosen[set as usize]));
                continue;
            }
            let (column, flipped_at) = (&self.columns[set as usize], self.flipped_at[set as usize]);
            let sum = match is_by_rows {
                true => self.conditioned[set as usize]
                    .iter()
                    .fold(self.gains[set as usize], |sum, &row| sum + gain(row, -1)),
                false => column.iter().map(|&(row, times)| gain(row, times)).sum(),
            };
            self.work += if is_by_rows { 2 } else { column.len() as u64 };
            let rank = (true, self.per_cost.rank(set, sum.max(0) as u64), !flipped_at, set);
            if best < Some(rank) {
                let waits = match self.checks_configuration {
                    true => column
                        .iter()
                        .all(|&(row, _)| self.standings[row as usize].changed_at <= flipped_at),
                    false => flipped_at == self.flips,
                };
                best = best.max(Some((!waits, rank.1, rank.2, set)));
            }
        }
        best.map(|(.., set)| set).or(fallback)
    }
}
