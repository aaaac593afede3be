//! Which problem of the family a graph poses.

use std::fmt;

use fpls_par_verifier::internal::Rules;
use serde::{Deserialize, Serialize};

use crate::support::options::name_of;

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
    Serialize,
    Deserialize,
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
        f.pad(&name_of(self))
    }
}

/// A problem with its hops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
