//! The one policy by which time is shared out: weighted fair queuing, with weights that follow merit.
//!
//! Whatever competes for time has an [`Account`]: a method on a part, a part among the open ones, or
//! all provers beside the search. Effort goes to rivals in proportion to their *shares*. A share
//! rises at once to what the account's *merit* earns, between its resting and its full share, and
//! falls by at most half at each review. It never falls to nothing, and an account saves up until it
//! can pay for a turn that is long enough to be of use. So a method that has failed is tried again,
//! ever more seldom.

use std::cmp::Reverse;
use std::time::Duration;

use crate::model::Cost;

/// Rates are taken over about this last part of all the effort that an account has had.
const WINDOW: f64 = 0.4;
/// The share of a method that does not suit its part. It is enough to notice when that changes.
pub(super) const LEAST_SHARE: f64 = 0.02;

/// A timed turn lasts this part of the account's time so far: rivals are compared early, and later
/// keep their caches and threads.
const TURN_GROWTH: f64 = 0.1;
pub(super) const SHORTEST_TURN: Duration = Duration::from_millis(1);
const LONGEST_TURN: Duration = Duration::from_millis(200);

/// An account's share before its first turn, with no merit, and with all.
#[derive(Clone, Copy)]
pub(crate) struct Shares {
    pub opening: f64,
    pub resting: f64,
    pub full: f64,
}

impl Shares {
    pub const fn fixed(share: f64) -> Self {
        Self { opening: share, resting: share, full: share }
    }
}

pub(super) struct Account {
    pub shares: Shares,
    share: f64,
    /// What it may spend, divided by its share.
    owed: f64,
    /// Within the window. A gain is a fall in cost or a rise in a bound.
    gain: f64,
    effort: f64,
    spent: f64,
    /// A prover's own best bound, and what it had spent by then. Searches build on each other's
    /// covers, and have no level of their own.
    level: Cost,
    spent_on_level: f64,
    /// Whether it gains about as much each time that its effort doubles. Others may keep their rate.
    is_slowing: bool,
}

impl Account {
    pub fn new(shares: Shares) -> Self {
        let share = shares.opening;
        Self {
            shares,
            share,
            owed: 0.0,
            gain: 0.0,
            effort: 0.0,
            spent: 0.0,
            level: 0,
            spent_on_level: 0.0,
            is_slowing: false,
        }
    }

    pub fn share(&self) -> f64 {
        self.share
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    pub fn level(&self) -> Cost {
        self.level
    }

    /// Earns its share of a budget, and hands over all its savings if they pay for the least turn.
    pub fn draw(&mut self, budget: f64, least_turn: f64) -> Option<f64> {
        self.owed += budget;
        (self.owed * self.share >= least_turn).then(|| std::mem::take(&mut self.owed) * self.share)
    }

    /// For effort that was not drawn beforehand.
    pub fn charge(&mut self, effort: f64) {
        self.owed -= effort / self.share;
    }

    /// The budget that must come before it can pay for this turn. Of rivals, the least goes next.
    pub fn wait_for(&self, least_turn: f64) -> f64 {
        least_turn / self.share - self.owed
    }

    /// The length of its next timed turn, if its effort is in seconds.
    pub fn turn_length(&self) -> Duration {
        let grown = Duration::from_secs_f64(TURN_GROWTH * self.spent);
        grown.min(LONGEST_TURN.mul_f64(self.share)).max(SHORTEST_TURN)
    }

    /// Notes what a turn gained.
    pub fn settle(&mut self, gain: Cost, effort: f64) {
        self.spent += effort;
        let memory = (1.0 - effort / (WINDOW * self.spent).max(f64::MIN_POSITIVE)).max(0.0);
        self.gain = memory * self.gain + gain as f64;
        self.effort = memory * self.effort + effort;
    }

    /// Notes the highest bound of a prover's turn.
    pub fn reach(&mut self, bound: Cost, effort: f64) {
        self.settle(bound.saturating_sub(self.level), effort);
        if bound > self.level {
            (self.level, self.spent_on_level) = (bound, self.spent);
        }
    }

    /// For a method that only bounds, and goes on from this bound.
    pub fn start_at(&mut self, level: Cost) {
        (self.level, self.is_slowing) = (level, true);
    }

    /// What it would gain with this much more effort, from its recent rate.
    pub fn prospect(&self, horizon: f64) -> f64 {
        let horizon =
            if self.is_slowing { self.spent * (horizon / self.spent).ln_1p() } else { horizon };
        if self.effort > 0.0 { horizon * self.gain / self.effort } else { 0.0 }
    }

    /// The merit lies between 0 and 1.
    pub fn review(&mut self, merit: f64) {
        let Shares { resting, full, .. } = self.shares;
        self.share = (resting + merit * (full - resting)).max(self.share / 2.0);
    }

    /// For a turn that shows the method not to suit its part just now.
    pub fn set_back(&mut self) {
        (self.share, self.gain) = (LEAST_SHARE, 0.0);
    }

    pub fn is_set_back(&self) -> bool {
        self.share <= LEAST_SHARE
    }
}

/// Reviews rivals against each other. All merit goes to the one at the highest level, or to the one
/// that got there soonest. The others have merit by how far they would pass that level within the
/// horizon, against the one that would pass it furthest. The square favours that one, as rates are
/// measured well enough to tell. If none has anything to show, all have the same.
pub(super) fn review(rivals: &mut [&mut Account], horizon: f64) {
    let rank = |of: &Account| (of.level, Reverse(Duration::from_secs_f64(of.spent_on_level)));
    let Some(best @ (level, _)) = rivals.iter().map(|rival| rank(rival)).max() else { return };
    let lead = |of: &Account| (of.prospect(horizon) - (level - of.level) as f64).max(0.0);
    let furthest = rivals.iter().map(|rival| lead(rival)).fold(0.0, f64::max);
    for rival in rivals {
        let merit = match furthest > 0.0 {
            _ if level > 0 && rank(rival) == best => 1.0,
            true => (lead(rival) / furthest).powi(2),
            false => f64::from(level == 0),
        };
        rival.review(merit);
    }
}

#[cfg(test)]
mod tests {
    use super::{Account, LEAST_SHARE, Shares, review};

    fn accounts<const N: usize>() -> [Account; N] {
        [(); N].map(|()| Account::new(Shares { opening: 1.0, resting: LEAST_SHARE, full: 1.0 }))
    }

    #[test]
    fn a_method_that_never_gains_is_still_tried_again_and_again() {
        let [mut account] = accounts();
        account.set_back();
        let turns =
            (0..1000).filter(|_| account.draw(1.0, 1.0).inspect(|_| account.review(0.0)).is_some());
        assert!((15..=25).contains(&turns.count()));
    }

    #[test]
    fn effort_goes_to_the_search_that_has_lately_gained_more_for_it() {
        let [mut one, mut other] = accounts();
        let mut shares_after = |gains: [u64; 2]| {
            for _ in 0..4 {
                one.settle(gains[0], 10.0);
                other.settle(gains[1], 1.0);
                review(&mut [&mut one, &mut other], 1.0);
            }
            [one.share(), other.share()]
        };
        assert_eq!(shares_after([0, 0]), [1.0, 1.0]);
        assert!(matches!(shares_after([30, 1]), [1.0, ..0.2]));
        assert!(matches!(shares_after([0, 3]), [..0.3, 1.0]));
    }

    #[test]
    fn a_bound_that_only_began_quickly_does_not_take_the_lead() {
        let [mut leading, mut trailing] = accounts();
        [&mut leading, &mut trailing].into_iter().for_each(|account| account.start_at(1000));
        leading.reach(1040, 20.0);
        trailing.reach(1005, 1.0);
        review(&mut [&mut leading, &mut trailing], 21.0);
        assert_eq!([leading.share(), trailing.share()], [1.0, 0.5]);
    }

    #[test]
    fn the_prover_that_got_furthest_soonest_leads_unless_another_is_on_course_to_pass_it() {
        let [mut quick, mut slow, mut rising] = accounts();
        quick.reach(10, 1.0);
        quick.reach(10, 9.0);
        slow.reach(10, 2.0);
        slow.reach(10, 9.0);
        rising.reach(8, 1.0);
        for (horizon, expected) in [(0.0, [1.0, 0.5, 0.5]), (1.0, [1.0, 0.25, 1.0])] {
            review(&mut [&mut quick, &mut slow, &mut rising], horizon);
            assert_eq!([quick.share(), slow.share(), rising.share()], expected);
        }
    }
}
