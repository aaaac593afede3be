//! A state of the sweep, and the two that follow from it.

use super::partition::{Blocks, MOST_PLACES, Partition, Places, places};
use super::route::Step;
use crate::proof::problem::{Fine, Problem};

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub partition: Partition,
    /// The chosen sets' cost, and a join for each piece that has left the frontier.
    pub cost: Fine,
    /// The cost, and for each piece on the frontier the price of its cheapest element.
    pub value: Fine,
    /// Its chosen sets, as a place in the trail.
    pub trail: u32,
    /// Whether it has this step's set too, which is not in the trail yet.
    pub has_chosen: bool,
    /// Its cost in whole joins, by which states are sorted.
    pub rank: u16,
}

/// The prices of the elements on the frontier.
#[derive(Clone)]
pub(super) struct Frontier {
    price_at: [Fine; MOST_PLACES],
}

/// What a state becomes.
pub(super) enum Successor {
    State(State),
    /// It has too many blocks to be kept, and this value.
    Unpackable(Fine),
}

impl Frontier {
    pub fn new() -> Self {
        Self { price_at: [0; MOST_PLACES] }
    }

    pub fn enter(&mut self, step: &Step) {
        for &(place, price) in &step.entering {
            self.price_at[place] = price;
        }
    }

    /// The price of the cheapest of some places, or 0 if there is none.
    #[inline]
    fn least(&self, block: Places) -> Fine {
        places(block).map(|place| self.price_at[place]).min().unwrap_or(0)
    }

    /// The state without the step's set and, if that joins anything, with it. Only those whose
    /// value is at most `most` are made.
    #[inline(always)]
    pub fn follow(
        &self,
        problem: &Problem,
        step: &Step,
        state: &State,
        most: Fine,
        mut keep: impl FnMut(Successor),
    ) {
        let value = state.value + step.entering.iter().map(|&(_, price)| price).sum::<Fine>();
        // A piece that leaves apart from the rest pays for the join that it lacks. Dominance
        // counts on this: it spends joins that no set makes.
        let left_apart = problem.join_price();
        let (mut merged, mut pieces, mut priced, mut skipped) = (0, 0, 0, (state.cost, value));
        let alone = places(step.places & !state.partition.joined()).map(|place| 1 << place);
        for piece in state.partition.blocks_at(step.places).chain(alone) {
            let price = self.least(piece);
            (merged, pieces, priced) = (merged | piece, pieces + 1, priced + price);
            if piece & !step.leaving == 0 {
                skipped = (skipped.0 + left_apart, skipped.1 + left_apart - price);
            } else if piece & step.leaving != 0 {
                skipped.1 += self.least(piece & !step.leaving) - price;
            }
        }
        let rest = merged & !step.leaving;
        let paid =
            problem.fine(problem.costs[step.set as usize]) + if rest == 0 { left_apart } else { 0 };
        let chosen = (state.cost + paid, value + paid - priced + self.least(rest));

        for (has_chosen, (cost, value)) in [(false, skipped), (true, chosen)] {
            if value > most || has_chosen && pieces < 2 {
                continue;
            }
            let mut partition = Some(state.partition);
            if has_chosen || step.leaving & state.partition.joined() != 0 {
                let mut blocks = Blocks::of(&state.partition);
                if has_chosen {
                    blocks.join(step.places);
                }
                blocks.forget(step.leaving);
                partition = blocks.packed();
            }
            keep(partition.map_or(Successor::Unpackable(value), |partition| {
                Successor::State(State { partition, cost, value, has_chosen, ..*state })
            }));
        }
    }
}
