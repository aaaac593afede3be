//! Which problem of the family a graph poses.

use std::fmt;

use fpls_par_verifier::internal::Rules;

use super::Graph;
use crate::support::error::Error;

/// A problem of the family. A chosen vertex *covers* the vertices within some hops of it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Problem {
    /// Every vertex is covered, and the links from chosen vertices connect the graph
    #[default]
    WeaklyConnected,
    /// Every vertex is covered
    Plain,
    /// Every vertex is covered by a vertex other than itself
    Total,
    /// Every vertex is covered, and the edges between chosen vertices connect them all
    Connected,
    /// Every vertex is covered, and no two chosen vertices are neighbours
    Independent,
}

/// The name that `--problem` takes.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WeaklyConnected => "weakly-connected",
            Self::Plain => "plain",
            Self::Total => "total",
            Self::Connected => "connected",
            Self::Independent => "independent",
        })
    }
}

/// A problem with its hops.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct Variant {
    pub problem: Problem,
    pub hops: u32,
}

impl Default for Variant {
    fn default() -> Self {
        Self { problem: Problem::default(), hops: 1 }
    }
}

impl Variant {
    /// Whether it asks more of the edges than who covers whom.
    pub fn uses_edges(self) -> bool {
        match self.problem {
            Problem::WeaklyConnected | Problem::Connected | Problem::Independent => true,
            Problem::Plain | Problem::Total => false,
        }
    }

    pub fn must_connect(self) -> bool {
        self.problem == Problem::WeaklyConnected
    }

    /// Whether the chosen vertices must be connected by the edges between them.
    pub fn is_backbone(self) -> bool {
        self.problem == Problem::Connected
    }

    pub fn is_independent(self) -> bool {
        self.problem == Problem::Independent
    }

    pub fn covers_itself(self) -> bool {
        self.problem != Problem::Total
    }

    /// `None` for the default, which files and messages leave unsaid.
    pub fn unusual(self) -> Option<Self> {
        Some(self).filter(|&variant| variant != Self::default())
    }

    pub fn rules(self) -> Rules {
        Rules {
            hops: self.hops,
            covers_itself: self.covers_itself(),
            must_connect: self.must_connect(),
            is_backbone: self.is_backbone(),
            is_independent: self.is_independent(),
        }
    }

    /// What a solution is called.
    pub fn noun(self) -> String {
        let hops = if self.hops > 1 { format!("{}-hop ", self.hops) } else { String::new() };
        let kind = match self.problem {
            Problem::WeaklyConnected => "weakly connected ",
            Problem::Plain => "",
            Problem::Total => "total ",
            Problem::Connected => "connected ",
            Problem::Independent => "independent ",
        };
        format!("{hops}{kind}dominating set")
    }
}

/// The flags that ask for it.
impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--problem {}", self.problem)?;
        if self.hops > 1 { write!(f, " --hops {}", self.hops) } else { Ok(()) }
    }
}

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
        if hops == 0 {
            return Err(Error::Invalid("--hops must be at least 1".into()));
        }
        self.set_variant(Variant { problem, hops })?;
        self.is_problem_given = true;
        Ok(())
    }

    /// As [`Self::set_problem`], for one that candidates or a limit may still change.
    pub(crate) fn set_variant(&mut self, variant: Variant) -> Result<(), Error> {
        let before = std::mem::replace(&mut self.variant, variant);
        self.found_reach.take();
        self.link_candidates_if_used().map_err(|fault| {
            self.variant = before;
            fault.invalid()
        })
    }

    /// The problem that it poses, and its hops.
    pub fn problem(&self) -> (Problem, u32) {
        (self.variant.problem, self.variant.hops)
    }

    /// For a question whose usual problem is plain domination.
    pub(crate) fn default_to_plain(&mut self) {
        if !self.is_problem_given {
            self.variant.problem = Problem::Plain;
        }
    }
}
