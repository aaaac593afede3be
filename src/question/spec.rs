//! The options of a question that hold for the whole graph. Each is declared here once, and from that come its flag,
//! its help, its keyword in Python, its key in a solution file and its share in the question's identity.

use std::num::IntErrorKind;

use clap::{Args, Command, FromArgMatches};
use serde::{Deserialize, Serialize};

use super::Graph;
use super::amount::Amount;
use super::capacities::Capacity;
use super::problem::{Problem, Variant};
use crate::support::error::{Error, Fault};
use crate::support::options::{over, refusal, stated};

/// What is not given is left to a stored question, or else to the default.
#[serde_with::skip_serializing_none]
#[derive(Args, Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "The problem")]
pub(crate) struct Spec {
    /// What a solution must do [default: weakly-connected; plain with candidates, ranges, one-way links, a budget, a share or --shortest-reach; connected with a backhaul; or that of the stored solution]
    #[arg(long)]
    pub problem: Option<Problem>,
    /// A chosen vertex covers the vertices within K hops of it [default: 1]
    #[arg(long, value_name = "K", value_parser = count, allow_negative_numbers = true)]
    pub hops: Option<u32>,
    /// Each client that is not chosen needs R chosen vertices that cover it [default: 1]
    #[arg(long, value_name = "R", value_parser = count, allow_negative_numbers = true)]
    pub cover: Option<u32>,
    /// The plan must stay valid whichever one vertex fails
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub survive: bool,
    /// Cover the most demand at a cost of at most B, which without costs is a number of vertices. bench also takes 1..20, or 500..5000:500 with a step
    #[arg(long, value_name = "B", value_parser = budget, allow_negative_numbers = true)]
    pub budget: Option<Amount>,
    /// Find the cheapest plan that covers this share of the demand, as in 90%
    #[arg(long, value_name = "P%", value_parser = percent, allow_hyphen_values = true)]
    pub share: Option<Amount>,
    /// No chosen vertex serves more demand than N, or than its value in the column or attribute NAME
    #[arg(long, value_name = "N|NAME", value_parser = Capacity::parse, allow_negative_numbers = true)]
    pub capacity: Option<Capacity>,
    /// Find the shortest reach at which --budget buys a valid plan. A --radius, --within or --max is then the most that it may be
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shortest_reach: bool,
    /// Each chosen vertex must reach a root within K links
    #[arg(long, value_name = "K", value_parser = whole, allow_negative_numbers = true, help_heading = BACKHAUL)]
    pub depth: Option<u32>,
    /// Each link of the backhaul costs X for each unit of its length. Vertices then cost nothing unless they have costs
    #[arg(long, value_name = "X", value_parser = price, allow_negative_numbers = true, help_heading = BACKHAUL)]
    pub link_price: Option<Amount>,
}

/// The heading of its flags in the help.
pub(crate) const BACKHAUL: &str = "Backhaul";

pub(crate) fn amount(text: &str) -> Result<Amount, String> {
    Amount::parse(text).map_err(|why| format!("it {why}"))
}

fn price(text: &str) -> Result<Amount, String> {
    match text.contains(',') {
        true => Err("write it with no comma, which may set off thousands or decimals".into()),
        false => amount(text),
    }
}

pub(crate) fn budget(text: &str) -> Result<Amount, String> {
    match text.contains("..") && !text.contains(',') {
        true => Err("only bench takes a range for --budget".into()),
        false => price(text),
    }
}

/// A number alone may be a fraction or a percentage, and only one above 1 tells which.
fn percent(text: &str) -> Result<Amount, String> {
    match amount(text.trim_end().trim_end_matches('%'))? {
        share if share > Amount::from(100) => Err("it must be at most 100%".into()),
        share if share <= Amount::from(1) && !text.contains('%') => {
            Err("write it in percent, with the sign, as in 90%".into())
        }
        share => Ok(share),
    }
}

fn count(text: &str) -> Result<u32, &'static str> {
    match text.parse::<u32>() {
        Ok(count @ 1..) => Ok(count),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Err("it must be below 2^32"),
        _ => Err("it must be a whole number, and at least 1"),
    }
}

fn whole(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "it must be a whole number, from 0 and below 2^32")
}

impl Spec {
    /// With `stored` where this gives nothing. A budget takes the place of a share, and the other way round,
    /// unless the shortest reach is sought.
    pub fn over(self, stored: Self) -> Self {
        let replaces = self.is_partial() && !self.shortest_reach && !stored.shortest_reach;
        let stored = if replaces { Self { budget: None, share: None, ..stored } } else { stored };
        over!(self, stored: problem hops cover survive budget share capacity shortest_reach depth link_price)
    }

    pub fn declaration() -> Command {
        Self::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true))
    }

    /// From flags such as `--cover=2`, by the rules of the command.
    pub fn of_flags(flags: &[String]) -> Result<Self, Error> {
        let parsed = Self::declaration().try_get_matches_from(flags);
        parsed.and_then(|matches| Self::from_arg_matches(&matches)).map_err(refusal)
    }

    /// Each option that is given, as the command takes it.
    pub fn flags(&self) -> Vec<String> {
        let flag = |(key, value): (String, String)| match (key.replace('_', "-"), &*value) {
            (name, "true") => format!("--{name}"),
            (name, _) => format!(
                "--{name} {}{}",
                value.trim_matches('"'),
                if name == "share" { "%" } else { "" }
            ),
        };
        stated(self).into_iter().map(flag).collect()
    }

    /// What it asks beyond its problem and its hops.
    pub fn aim(self) -> Self {
        Self { problem: None, hops: None, ..self }
    }

    pub fn has_no_aim(&self) -> bool {
        self.aim() == Self::default()
    }

    /// With a problem and hops that no stored question can change.
    pub fn of_variant(self, Variant { problem, hops }: Variant) -> Self {
        Self { problem: Some(problem), hops: Some(hops), ..self }
    }

    /// `usual` is the problem that the input suggests.
    pub fn variant(&self, usual: Problem) -> Variant {
        let usual = match () {
            () if self.is_partial() || self.shortest_reach => Problem::Plain,
            () if self.has_backhaul() => Problem::Connected,
            () => usual,
        };
        Variant { problem: self.problem.unwrap_or(usual), hops: self.hops.unwrap_or(1) }
    }

    /// Whether it asks for one, whatever the graph has.
    pub fn has_backhaul(&self) -> bool {
        self.depth.is_some() || self.link_price.is_some()
    }

    /// Whether a plan may miss some clients.
    pub fn is_partial(&self) -> bool {
        self.budget.is_some() && !self.shortest_reach || self.share.is_some()
    }

    /// The least of a demand, in millionths, that makes up the share.
    pub fn least_covered(&self, demand: u128) -> u128 {
        self.share.map_or(0, |share| {
            (demand * share.millionths()).div_ceil(Amount::from(100).millionths())
        })
    }
}

/// The problem, and plans that survive a failure or keep to a limit.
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
    /// Says what [`solve`](crate::solve), [`exact`](crate::exact) and [`verify`](crate::verify) ask
    /// of a solution. By default that is [`Problem::WeaklyConnected`] with one hop.
    ///
    /// ```
    /// use fpls_par::{Graph, Problem, SolveOptions};
    ///
    /// let mut path = Graph::from_edges((1..5).map(|vertex| (vertex, vertex + 1)))?;
    /// path.set_problem(Problem::Plain, 2)?;
    /// assert_eq!(fpls_par::exact(&path, &SolveOptions::default())?.vertices(), ["3"]);
    /// # Ok::<(), fpls_par::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if `hops` is 0, or the problem needs links between candidate points that are past the limit.
    pub fn set_problem(&mut self, problem: Problem, hops: u32) -> Result<(), Error> {
        self.set_spec(self.spec.of_variant(Variant { problem, hops }))
    }

    /// The problem that it poses, and its hops.
    pub fn problem(&self) -> (Problem, u32) {
        (self.variant().problem, self.variant().hops)
    }

    /// Says how many chosen vertices must cover each client, unless [`Graph::set_cover`] asks for more.
    ///
    /// # Errors
    /// [`Error::Invalid`] if that is 0.
    pub fn set_least_cover(&mut self, cover: u32) -> Result<(), Error> {
        self.set_spec(Spec { cover: Some(cover), ..self.spec })
    }

    /// Asks for a set whose rest is valid for the rest of the graph, whichever one vertex fails.
    pub fn survive(&mut self) {
        self.spec.survive = true;
    }

    /// Asks for the set that covers most demand at no more than this cost. Unless a problem has been set,
    /// it becomes [`Problem::Plain`].
    pub fn set_budget(&mut self, budget: Amount) {
        self.spec.budget = Some(budget);
    }

    /// Asks for the cheapest set that covers so many percent of the demand. Unless a problem has been set,
    /// it becomes [`Problem::Plain`].
    ///
    /// # Errors
    /// [`Error::Invalid`] if that is above 100.
    pub fn set_share(&mut self, percent: Amount) -> Result<(), Error> {
        self.set_spec(Spec { share: Some(percent), ..self.spec })
    }

    pub(crate) fn set_spec(&mut self, spec: Spec) -> Result<(), Error> {
        let faults = [
            (spec.hops == Some(0), "--hops must be at least 1"),
            (spec.cover == Some(0), "--cover must be at least 1"),
            (spec.share > Some(Amount::from(100)), "--share must be at most 100%"),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|&(is_fault, _)| is_fault) {
            return Err(Error::Invalid(cause.into()));
        }
        let capacity = spec.capacity.or(self.has_own_capacities().then_some(Capacity::Own));
        let shortest_reach = spec.shortest_reach || self.siting.has_free_radius;
        let before = std::mem::replace(&mut self.spec, Spec { capacity, shortest_reach, ..spec });
        shortest_reach.then(|| self.free_the_reach());
        self.found_reach.take();
        self.link_candidates_if_used()
            .inspect_err(|_| self.spec = before)
            .map_err(Fault::invalid)?;
        if self.has_link_costs() {
            self.costs_and_roles.get_or_insert_default();
        }
        Ok(())
    }

    pub(crate) fn variant(&self) -> Variant {
        self.spec.variant(if self.has_backhaul() { Problem::Connected } else { self.usual_problem })
    }

    /// Its spec as files have it, where a cover of 1 goes without saying.
    pub(crate) fn aim(&self) -> Spec {
        Spec { cover: self.spec.cover.filter(|&cover| cover > 1), ..self.spec.aim() }
    }
}
