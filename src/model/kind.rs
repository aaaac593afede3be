//! What a cover must do, and the data that each kind has for that.

#![deny(clippy::wildcard_enum_match_arm)]

use std::sync::Arc;

use super::exclusive::Rivalry;
use super::network::Network;
use super::{Cost, Need, Serving, SetSystem};
use crate::support::lists::Lists;

/// What a system demands of a cover. Each method says which kinds it is proved sound for, by a match
/// with no wildcard, so a new kind does not compile until someone has decided for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The chosen sets hold every element. This is set cover.
    ///
    /// It is also the spanning kind with one more element, a *root*, in every set. The root is never
    /// stored, and the methods skip their work on connectivity.
    Cover,
    /// The chosen sets connect all elements, two being connected when a chosen set holds both.
    Spanning,
    /// The chosen sets hold every element, and are connected by the *links* between sets.
    ///
    /// One set no longer merges any two components, and a cover with one more set need not be a
    /// cover. A bound that ignores the links is still a bound.
    Linked,
    /// The chosen sets hold every element, and no two of them are *rivals*.
    ///
    /// A cover with one more set need not be a cover, and a choice may have no completion at all. A
    /// bound that ignores the rivals is still a bound.
    Exclusive,
    /// Each element is held as often as it needs. This is set multicover. The system may also have a
    /// *network*, which the chosen sets must keep connected, perhaps whichever one node fails.
    Backup,
    /// The elements that no chosen set holds have at most so much demand. This is partial cover.
    Share,
    /// The chosen sets cost at most so much. This is maximum coverage, and the *value* of a cover is
    /// the demand that it misses. In every other kind the value is the cost.
    Budget,
    /// As [`Self::Backup`], and the demands of the elements can be shared out within the sets' capacities.
    Capacity,
    /// As [`Self::Share`], but an element may be held and still be missed: in part for want of capacity, or
    /// wholly because it needs more sets.
    ServedShare,
    /// The same for [`Self::Budget`].
    ServedBudget,
    /// As [`Self::Backup`] or [`Self::Capacity`], with no network. The links of a *backhaul* tie the chosen sets to each
    /// other or to roots, perhaps within a depth, or whichever one fails.
    Backhaul,
    /// The same with no depth and no failure, but the links have costs. The value of a cover is its cost and that of
    /// the cheapest tree that ties it.
    Tree,
}

impl Kind {
    #[cfg(test)]
    pub const ALL: [Self; 12] = {
        use Kind::*;
        [
            Cover,
            Spanning,
            Linked,
            Exclusive,
            Backup,
            Share,
            Budget,
            Capacity,
            ServedShare,
            ServedBudget,
            Backhaul,
            Tree,
        ]
    };

    /// Whether a cover connects the elements, and does not just hold them.
    #[inline]
    pub fn connects_elements(self) -> bool {
        use Kind::*;
        match self {
            Spanning => true,
            Cover | Linked | Exclusive | Backup | Share | Budget => false,
            Capacity | ServedShare | ServedBudget | Backhaul | Tree => false,
        }
    }

    /// Whether the value of a cover is its cost, and not the demand that it misses.
    pub fn values_cost(self) -> bool {
        use Kind::*;
        match self {
            Cover | Spanning | Linked | Exclusive | Backup | Share | Capacity | ServedShare => true,
            Backhaul | Tree => true,
            Budget | ServedBudget => false,
        }
    }

    /// Whether the value of a cover is the sum of its sets' own costs.
    pub fn sums_costs(self) -> bool {
        use Kind::*;
        match self {
            Cover | Spanning | Linked | Exclusive | Backup | Share | Capacity | ServedShare => true,
            Backhaul => true,
            Budget | ServedBudget | Tree => false,
        }
    }
}

/// A system's [`Kind`] but for any backhaul, with what only that kind has. The methods reach it through the functions below, each
/// of which a new kind must answer.
#[derive(Clone, Debug)]
pub(super) enum Data {
    Cover,
    Spanning,
    /// The sets that are linked to each, ascending.
    Linked(Lists),
    Exclusive(Rivalry),
    /// What each element needs.
    Backup(Vec<Need>, Option<Arc<Network>>),
    /// The demand of each element, of which none is 0.
    Partial(Vec<Cost>, Limit),
    Served(Serving),
}

/// The most that a cover may cost, as under a budget, or the most demand that it may miss.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Cost(Cost),
    Missed(Cost),
}

impl Limit {
    /// The most that a cover may cost, and the demand that it need not try to serve.
    pub fn on_cost_and_missed(self) -> [Cost; 2] {
        match self {
            Self::Cost(most) => [most, 0],
            Self::Missed(most) => [Cost::MAX, most],
        }
    }
}

use Data::{Backup, Cover, Exclusive, Linked, Partial, Served, Spanning};

impl SetSystem {
    #[inline]
    pub fn kind(&self) -> Kind {
        if let Some(backhaul) = self.backhaul() {
            return if backhaul.has_costs() { Kind::Tree } else { Kind::Backhaul };
        }
        match self.data {
            Cover => Kind::Cover,
            Spanning => Kind::Spanning,
            Linked(_) => Kind::Linked,
            Exclusive(_) => Kind::Exclusive,
            Backup(..) => Kind::Backup,
            Partial(_, Limit::Missed(_)) => Kind::Share,
            Partial(_, Limit::Cost(_)) => Kind::Budget,
            Served(Serving { limit: None, .. }) => Kind::Capacity,
            Served(Serving { limit: Some(Limit::Missed(_)), .. }) => Kind::ServedShare,
            Served(Serving { limit: Some(Limit::Cost(_)), .. }) => Kind::ServedBudget,
        }
    }

    #[inline]
    pub fn links(&self) -> Option<&Lists> {
        match &self.data {
            Linked(links) => Some(links),
            Cover | Spanning | Exclusive(_) | Backup(..) | Partial(..) | Served(_) => None,
        }
    }

    #[inline]
    pub(super) fn rivalry(&self) -> Option<&Rivalry> {
        match &self.data {
            Exclusive(rivalry) => Some(rivalry),
            Cover | Spanning | Linked(_) | Backup(..) | Partial(..) | Served(_) => None,
        }
    }

    #[inline]
    pub fn need(&self, element: u32) -> Need {
        match &self.data {
            Backup(needs, _) | Served(Serving { needs, .. }) => needs[element as usize],
            Cover | Spanning | Linked(_) | Exclusive(_) | Partial(..) => Need::ONCE,
        }
    }

    #[inline]
    pub fn network(&self) -> Option<&Arc<Network>> {
        match &self.data {
            Backup(_, network) | Served(Serving { network, .. }) => network.as_ref(),
            Cover | Spanning | Linked(_) | Exclusive(_) | Partial(..) => None,
        }
    }

    #[inline]
    pub fn serving(&self) -> Option<&Serving> {
        match &self.data {
            Served(serving) => Some(serving),
            Cover | Spanning | Linked(_) | Exclusive(_) | Backup(..) | Partial(..) => None,
        }
    }

    /// Empty unless elements may be missed.
    #[inline]
    pub fn demands(&self) -> &[Cost] {
        match &self.data {
            Partial(demands, _) | Served(Serving { demands, limit: Some(_), .. }) => demands,
            Served(Serving { limit: None, .. }) => &[],
            Cover | Spanning | Linked(_) | Exclusive(_) | Backup(..) => &[],
        }
    }

    pub fn limit(&self) -> Limit {
        match self.data {
            Partial(_, limit) => limit,
            Served(Serving { limit, .. }) => limit.unwrap_or(Limit::Missed(0)),
            Cover | Spanning | Linked(_) | Exclusive(_) | Backup(..) => Limit::Missed(0),
        }
    }
}
