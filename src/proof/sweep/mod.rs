//! Dynamic programming along a narrow order of the sets.
//!
//! The *frontier* is the elements that have both decided and undecided sets. A *state* is a
//! partition of it into pieces, with a cost. The sweep minimises cost plus a join for each piece
//! but one, which [`Problem`] shows to be the optimum.
//!
//! Passes run back and forth, and each may keep more states than the last. One that drops states
//! still learns the least *value* at every cut, which bounds what lies ahead of the next.
//!
//! **Two values make a bound.** Let the two sides of a cut partition the frontier as A and B. Span
//! each piece of the whole by a tree of blocks and elements, from its cheapest element. Each block
//! hangs on an element, and an element holds up one block, or two at a root. So the blocks' prices
//! add up to at most that of the frontier plus the roots. Every root but the cheapest is in a piece
//! that pays for a join, which is no less than its price.

mod dominance;
mod order;
mod partition;
mod pass;
mod route;
mod state;
mod trail;

use rand::SeedableRng;

use super::lagrangian::{Lagrangian, Prices};
use super::problem::Problem;
use super::prover::{GaveUp, Prover, Turn};
use crate::kernel::SetSystem;
use crate::search::Rng;
pub(super) use order::Order;
use partition::MOST_PLACES;
use pass::Pass;
use route::Step;
use state::State;

/// Fewer states than this are not worth handing to another thread.
const STATES_PER_TASK: usize = 1024;

const FIRST_CAPACITY: usize = 16;

/// Each pass may keep this many times the states of the last.
const CAPACITY_GROWTH: usize = 3;

/// For each state of its capacity, a pass holds up to this many at once: those that wait to be
/// thinned, their successors twice over while these are gathered, and the index of dominance.
const BYTES_PER_STATE: usize = 10 * size_of::<State>();

/// The moves for each set that go into the first order, and into any.
const FIRST_ORDER_EFFORT: usize = 4;
const MOST_ORDER_EFFORT: usize = 5000;

/// A new order is sought with one move for this many states of the last pass, and is taken if it
/// promises this share of the states or less. Taking it loses what the passes have learnt.
const STATES_PER_MOVE: usize = 3;
const WORTHWHILE_SHARE: f64 = 0.7;

/// A greedy order that is wider than this is beyond the help of annealing.
const HOPELESS_WIDTH: usize = 2 * MOST_PLACES;
const RESCUE_EFFORT: usize = 50;

#[derive(Default)]
pub(super) struct Sweep {
    /// What it was told beforehand, and need not find.
    prices: Option<Prices>,
    order: Option<Order>,
    started: Option<Box<Started>>,
}

impl Sweep {
    pub fn guided(prices: Prices, order: Option<Order>) -> Self {
        Self { prices: Some(prices), order, started: None }
    }

    /// The best order that it knows, for another sweep of the same system.
    pub fn into_order(self) -> Option<Order> {
        self.started.map(|started| started.order).or(self.order)
    }

    fn start(&mut self, problem: &Problem, turn: &Turn) -> Result<Box<Started>, GaveUp> {
        let mut rng = Rng::seed_from_u64(1);
        let order = match self.order.take() {
            Some(order) => order,
            None => first_order(&problem.system, &mut rng, &|| turn.ledger.must_stop())?,
        };
        let prices = self.prices.take().unwrap_or_else(|| Lagrangian::prices_for(problem, turn));
        Ok(Box::new(Started {
            routes: routes(problem, &prices, &order).ok_or(GaveUp::Width)?,
            prices,
            order,
            capacity: FIRST_CAPACITY,
            pass: Pass::new(FIRST_CAPACITY),
            rng,
        }))
    }
}

struct Started {
    prices: Prices,
    order: Order,
    /// The route of the present pass, and its reverse.
    routes: [Vec<Step>; 2],
    capacity: usize,
    pass: Pass,
    rng: Rng,
}

impl Prover for Sweep {
    fn advance(&mut self, problem: &Problem, turn: &Turn) -> Result<(), GaveUp> {
        let started = self.started.take().map_or_else(|| self.start(problem, turn), Ok)?;
        let sweep = self.started.insert(started);
        while !turn.is_over() {
            match sweep.routes[0].get(sweep.pass.least_values.len()) {
                Some(step) => sweep.pass.take(step, problem, turn),
                None => sweep.turn_back(problem, turn)?,
            }
            if sweep.pass.trail_bytes() > turn.memory / 8 {
                return Err(GaveUp::Memory);
            }
        }
        Ok(())
    }
}

fn routes(problem: &Problem, prices: &Prices, order: &Order) -> Option<[Vec<Step>; 2]> {
    let sets = order.sets.iter().copied();
    Some([route::steps(problem, prices, sets.clone())?, route::steps(problem, prices, sets.rev())?])
}

fn first_order(
    system: &SetSystem,
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) -> Result<Order, GaveUp> {
    let fits = |set: &[u32]| set.len() <= MOST_PLACES;
    if !system.elements.iter().all(fits) {
        return Err(GaveUp::Width);
    }
    let mut order = Order::greedy(system, 0, rng, HOPELESS_WIDTH).ok_or(GaveUp::Width)?;
    order.improve(system, FIRST_ORDER_EFFORT, rng, must_stop);
    if order.width() > MOST_PLACES {
        order.improve(system, RESCUE_EFFORT, rng, must_stop);
    }
    Ok(order)
}

impl Started {
    /// Hands on what the finished pass has found, and starts a larger one the other way.
    fn turn_back(&mut self, problem: &Problem, turn: &Turn) -> Result<(), GaveUp> {
        if let Some(choice) = self.pass.best_choice() {
            turn.ledger.offer(problem.completed(choice));
        }
        if turn.ledger.must_stop() {
            return Ok(());
        }
        self.routes.swap(0, 1);
        // The two last steps end at the two ends, which have nothing on the other side.
        let values = self.pass.least_values.iter().rev().skip(1);
        for (step, value) in self.routes[0].iter_mut().zip(values) {
            step.ahead = step.ahead.max(value - step.counted_twice);
        }
        self.seek_better_order(problem, turn);
        let most = turn.memory / BYTES_PER_STATE;
        if self.capacity >= most {
            return Err(GaveUp::Memory);
        }
        self.capacity = most.min(self.capacity * CAPACITY_GROWTH);
        self.pass = Pass::new(self.capacity);
        Ok(())
    }

    fn seek_better_order(&mut self, problem: &Problem, turn: &Turn) {
        let system = &*problem.system;
        let effort = (self.pass.work / STATES_PER_MOVE / system.set_count()).min(MOST_ORDER_EFFORT);
        if effort <= FIRST_ORDER_EFFORT {
            return;
        }
        let mut order = self.order.clone();
        order.improve(system, effort, &mut self.rng, &|| turn.ledger.must_stop());
        if order.weight() < WORTHWHILE_SHARE * self.order.weight()
            && let Some(routes) = routes(problem, &self.prices, &order)
        {
            (self.routes, self.order) = (routes, order);
        }
    }
}
