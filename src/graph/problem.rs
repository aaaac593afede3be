//! Which problem of the family a graph poses, and which vertices each vertex then covers.

use std::fmt;
use std::sync::{Arc, OnceLock};

use fpls_par_verifier::internal::Rules;

use super::Graph;
use crate::support::error::Error;
use crate::support::limits;
use crate::support::lists::Lists;

/// So many vertices tell whether a reach is far past the limit, before it is counted in full.
const SAMPLED_CENTRES: usize = 200;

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
}

/// The name that `--problem` takes.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WeaklyConnected => "weakly-connected",
            Self::Plain => "plain",
            Self::Total => "total",
            Self::Connected => "connected",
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
    pub fn must_connect(self) -> bool {
        self.problem == Problem::WeaklyConnected
    }

    /// Whether the chosen vertices must be connected by the edges between them.
    pub fn is_backbone(self) -> bool {
        self.problem == Problem::Connected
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
    /// [`Error::Invalid`] if `hops` is 0.
    pub fn set_problem(&mut self, problem: Problem, hops: u32) -> Result<(), Error> {
        if hops == 0 {
            return Err(Error::Invalid("--hops must be at least 1".into()));
        }
        (self.variant, self.within_hops) = (Variant { problem, hops }, OnceLock::new());
        Ok(())
    }

    /// The problem that it poses, and its hops.
    pub fn problem(&self) -> (Problem, u32) {
        (self.variant.problem, self.variant.hops)
    }

    /// For each vertex, the others within the hops, ascending. A reach that is past the limit is
    /// refused before it takes the memory.
    pub(crate) fn reach(&self) -> Result<Arc<Lists>, Error> {
        if self.variant.hops == 1 {
            return Ok(self.neighbours.clone());
        }
        if let Some(reach) = self.within_hops.get() {
            return Ok(reach.clone());
        }
        let (mut balls, count) = (Balls::new(self), self.vertex_count());
        let mut is_past = |step: usize, most: u64| {
            let mut entries = 0;
            self.vertices().step_by(step).any(|centre| {
                entries += (step * balls.around(centre).len()) as u64;
                entries > most
            })
        };
        let may_be_past = (count as u64).pow(2) > limits::REACH;
        if may_be_past
            && (is_past(count.div_ceil(SAMPLED_CENTRES), 3 * limits::REACH)
                || is_past(1, limits::REACH))
        {
            return Err(Error::Invalid(format!(
                "with --hops {} the vertices cover more than the limit of {} vertices in all; give fewer hops",
                self.variant.hops,
                limits::REACH
            )));
        }
        let mut reach = Lists::new();
        self.vertices().for_each(|centre| reach.push(balls.around(centre).iter().copied()));
        reach.sort_and_dedup();
        Ok(self.within_hops.get_or_init(|| reach.into()).clone())
    }
}

struct Balls<'a> {
    graph: &'a Graph,
    is_reached: Vec<bool>,
    reached: Vec<u32>,
}

impl<'a> Balls<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self { graph, is_reached: vec![false; graph.vertex_count()], reached: Vec::new() }
    }

    /// The other vertices within the hops.
    fn around(&mut self, centre: u32) -> &[u32] {
        self.reached.drain(..).for_each(|vertex| self.is_reached[vertex as usize] = false);
        self.reached.push(centre);
        self.is_reached[centre as usize] = true;
        let (mut rim, mut hops) = (0..1, 0);
        while hops < self.graph.variant.hops && !rim.is_empty() && rim.end < self.is_reached.len() {
            for at in rim.clone() {
                let next = self.graph.neighbours[self.reached[at]].iter();
                self.reached.extend(next.filter(|&&other| {
                    !std::mem::replace(&mut self.is_reached[other as usize], true)
                }));
            }
            (rim, hops) = (rim.end..self.reached.len(), hops + 1);
        }
        &self.reached[1..]
    }
}
