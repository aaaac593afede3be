//! What a plan must do beyond covering each client once: backup, or a limit.

use serde::{Deserialize, Serialize};

use super::Graph;
use super::amount::Amount;
use super::problem::Problem;
use crate::support::error::{Error, Fault, quoted};
use crate::support::limits;

/// Stands in `Siting::demands` for a vertex that has none.
pub(super) const NO_DEMAND: u64 = u64::MAX;

/// Each field is its flag. The default asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Aim {
    /// 2 or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover: Option<u32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub survive: bool,
    #[serde(skip_serializing_if = "Option::is_none", with = "exactly")]
    pub budget: Option<Amount>,
    /// In percent.
    #[serde(skip_serializing_if = "Option::is_none", with = "exactly")]
    pub share: Option<Amount>,
}

mod exactly {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::graph::amount::{Amount, Number};

    pub fn serialize<S: Serializer>(
        amount: &Option<Amount>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        amount.map(Number).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Amount>, D::Error> {
        Ok(Option::<Number>::deserialize(deserializer)?.map(|number| number.0))
    }
}

impl Aim {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// Whether a plan may miss some clients.
    pub fn is_partial(&self) -> bool {
        self.budget.is_some() || self.share.is_some()
    }

    /// The least of a demand, in millionths, that makes up the share.
    pub fn least_covered(&self, demand: u128) -> u128 {
        self.share.map_or(0, |share| {
            (demand * share.millionths()).div_ceil(Amount::from(100).millionths())
        })
    }

    /// With `stored` where this asks for nothing.
    pub fn over(self, stored: Self) -> Self {
        let limit = if self.is_partial() { self } else { stored };
        Self {
            cover: self.cover.or(stored.cover),
            survive: self.survive || stored.survive,
            ..limit
        }
    }

    pub fn flags(&self) -> Vec<String> {
        let flags = [
            self.cover.map(|cover| format!("--cover {cover}")),
            self.survive.then(|| "--survive".into()),
            self.budget.map(|budget| format!("--budget {budget}")),
            self.share.map(|share| format!("--share {share}%")),
        ];
        flags.into_iter().flatten().collect()
    }
}

/// Plans that survive a failure, or keep to a limit.
///
/// ```
/// use fpls_par::{Amount, Graph, SolveOptions};
///
/// let ring = Graph::from_edges((0..9).map(|vertex| (vertex, (vertex + 1) % 9)))?;
/// let (mut sturdy, mut cheap) = (ring.clone(), ring);
/// sturdy.survive();
/// assert_eq!(fpls_par::exact(&sturdy, &SolveOptions::default())?.size(), 5);
/// cheap.set_budget(Amount::from(2));
/// let plan = fpls_par::exact(&cheap, &SolveOptions::default())?;
/// assert_eq!((plan.covered(), plan.uncovered().len()), (Some(Amount::from(6)), 3));
/// # Ok::<(), fpls_par::Error>(())
/// ```
impl Graph {
    /// Says how many chosen vertices must cover each client, unless [`Graph::set_cover`] asks for more.
    ///
    /// # Errors
    /// [`Error::Invalid`] if that is 0.
    pub fn set_least_cover(&mut self, cover: u32) -> Result<(), Error> {
        self.set_aim(Aim { cover: Some(cover), ..self.siting.aim })
    }

    /// Asks for a set whose rest is valid for the rest of the graph, whichever one vertex fails.
    pub fn survive(&mut self) {
        self.siting_mut().aim.survive = true;
    }

    /// Asks for the set that covers most demand at no more than this cost. Unless a problem has been set,
    /// it becomes [`Problem::Plain`].
    pub fn set_budget(&mut self, budget: Amount) {
        self.siting_mut().aim.budget = Some(budget);
        self.default_to_plain();
    }

    /// Asks for the cheapest set that covers so many percent of the demand. Unless a problem has been set,
    /// it becomes [`Problem::Plain`].
    ///
    /// # Errors
    /// [`Error::Invalid`] if that is above 100.
    pub fn set_share(&mut self, percent: Amount) -> Result<(), Error> {
        self.set_aim(Aim { share: Some(percent), ..self.siting.aim })
    }

    /// Gives a client a demand, for a budget or a share. Once one has a demand, every client needs one.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or the demand is above 10^12.
    pub fn set_demand(&mut self, label: &str, demand: Amount) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.weigh(vertex, demand)).map_err(Fault::invalid)
    }

    pub(crate) fn set_aim(&mut self, aim: Aim) -> Result<(), Error> {
        if aim.cover == Some(0) {
            return Err(Error::Invalid("--cover must be at least 1".into()));
        }
        if aim.share > Some(Amount::from(100)) {
            return Err(Error::Invalid("--share must be at most 100%".into()));
        }
        if aim != self.siting.aim {
            self.siting_mut().aim = Aim { cover: aim.cover.filter(|&cover| cover > 1), ..aim };
        }
        if aim.is_partial() {
            self.default_to_plain();
        }
        Ok(())
    }

    pub(crate) fn weigh(&mut self, vertex: u32, demand: Amount) -> Result<(), Fault> {
        if demand > Amount::from(limits::COST) {
            return Err(Fault::new(format!(
                "the demand {demand} is above the limit of {}",
                limits::COST
            )));
        }
        let (count, demands) = (self.vertex_count(), &mut self.siting_mut().demands);
        demands.resize(count, NO_DEMAND);
        demands[vertex as usize] = demand.millionths() as u64;
        Ok(())
    }

    pub(crate) fn has_demands(&self) -> bool {
        !self.siting.demands.is_empty()
    }

    /// That which was given, if any.
    pub(crate) fn demand(&self, vertex: u32) -> Option<Amount> {
        let given = self.siting.demands.get(vertex as usize).filter(|&&demand| demand != NO_DEMAND);
        given.map(|&demand| Amount::from_millionths(demand.into()))
    }

    /// Of each vertex, in millionths. One that is no client has none.
    pub(crate) fn demands(&self) -> Result<Vec<u64>, Error> {
        let demand = |vertex: u32| match self.demand(vertex) {
            _ if !self.is_client(vertex) => Ok(0),
            Some(demand) => Ok(demand.millionths() as u64),
            None if !self.has_demands() => Ok(Amount::from(1).millionths() as u64),
            None => Err(Error::Invalid(format!(
                "the client {} has no demand; give it one, which may be 0",
                quoted(&self.labels.get(vertex))
            ))),
        };
        self.vertices().map(demand).collect()
    }

    /// How many chosen vertices must cover this one.
    pub(crate) fn need(&self, vertex: u32) -> u32 {
        let own = self.siting.needs.get(vertex as usize).copied().unwrap_or(1);
        u32::from(self.is_client(vertex)) * own.max(self.siting.aim.cover.unwrap_or(1))
    }

    /// Whether some client may need more than one.
    pub(crate) fn has_backup(&self) -> bool {
        let siting = &self.siting;
        siting.aim.survive
            || siting.aim.cover.is_some()
            || siting.needs.iter().any(|&need| need > 1)
    }

    pub(crate) fn has_one_hop(&self) -> bool {
        self.variant.hops == 1 && self.siting.within.is_none()
    }

    pub(crate) fn check_can_be_certified(&self) -> Result<(), Error> {
        let cause = "there is no --certificate for a cover above 1, --survive, --budget or --share; `verify --prove` gives a second opinion";
        if self.siting.has_aim() { Err(Error::Invalid(cause.into())) } else { Ok(()) }
    }

    /// Refuses the combinations that are not offered.
    pub(super) fn check_aim(&self) -> Result<(), Error> {
        let aim = self.siting.aim;
        let faults = [
            (
                aim.survive && !self.has_one_hop(),
                "--survive is for one hop, so it goes with neither --hops nor --within",
            ),
            (aim.budget.is_some() && aim.share.is_some(), "give --budget or --share, not both"),
            (
                aim.is_partial() && self.variant.problem != Problem::Plain,
                "--budget and --share are for --problem plain",
            ),
            (
                aim.is_partial() && self.has_backup(),
                "--budget and --share are for a cover of 1, and go with no --cover above that, nor with --survive",
            ),
            (
                self.variant.is_independent() && self.has_backup(),
                "--problem independent is for a cover of 1, and goes with no --cover above that, nor with --survive",
            ),
            (self.has_demands() && !aim.is_partial(), "--demand needs --budget or --share"),
        ];
        match faults.into_iter().find(|&(is_fault, _)| is_fault) {
            Some((_, cause)) => Err(Error::Invalid(cause.into())),
            None if self.has_demands() => self.demands().map(drop),
            None => Ok(()),
        }
    }
}
