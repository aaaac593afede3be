//! What can go wrong, and how a label is shown when it does.

use std::fmt;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, or is not what it should be.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// An option or argument is out of range, or does not go with another.
    #[error("{0}")]
    Invalid(String),
    /// A given set is not a weakly connected dominating set.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// There is no answer: no allowed solution connects these two vertices, or
    /// dominates this one.
    #[error("the candidates and the forbidden vertices leave no answer: {}", unreachable_vertices(.0, .1.as_deref()))]
    NoAnswer(String, Option<String>),
    /// No vertex that may be chosen covers these clients.
    #[error("clients that no candidate reaches: {}; --skip-unreachable plans for the others", some_quoted(.0))]
    Unreachable(Vec<String>),
    /// No solution gives the cover that is asked for, survives every failure, fits the budget, has the capacity
    /// or reaches the share. It has the cause, and the labels that show it.
    #[error("{0}")]
    Infeasible(String, Vec<String>),
    /// A step of a certificate does not hold for this graph. The message names it.
    #[error("{0}")]
    Refuted(String),
    /// This build has no MIP solver.
    #[error(
        "this build has no mip prover: use `--prover auto` or, on Linux or macOS, install fpls-par \
         with its default features (needs a C++ compiler), or with `--no-default-features \
         --features system-cbc`"
    )]
    ExactUnavailable,
    /// A file could not be written, or is one that must not be replaced.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(std::path::PathBuf, std::io::Error),
    /// The system refused a thread or process, or a check caught a fault in the solver.
    #[error("{0}")]
    Failed(String),
}

fn unreachable_vertices(one: &str, other: Option<&str>) -> String {
    let one = quoted(one);
    match other.map(quoted) {
        Some(other) => format!(
            "vertices {one} and {other} cannot be connected, as every path between them leads \
             through vertices that may not be chosen, or has a step that is too long; allow a vertex \
             between them, or give a longer reach"
        ),
        None => {
            format!(
                "vertex {one} has no neighbour that may dominate it, and may not do so itself; --skip-unreachable plans for the others"
            )
        }
    }
}

/// Unreadable input: the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
pub struct ReadError {
    file: String,
    fault: Fault,
}

impl ReadError {
    /// The line at fault, counted from 1, if one is.
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }

    pub(crate) fn cause(&self) -> &str {
        &self.fault.cause
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    /// Flags that have been tried, and under which the file gives a graph.
    pub(crate) fn offers(&self) -> &[String] {
        self.fault.offers()
    }

    pub(crate) fn sentence(&self, cause: &str) -> String {
        match self.fault.line {
            Some(line) => format!("{}: line {line}: {cause}", self.file),
            None => format!("{}: {cause}", self.file),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence(&self.fault.cause))
    }
}

/// A [`ReadError`] from code that does not know the file's name.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    suspicion: Option<Suspicion>,
    offers: Option<Box<Offers>>,
}

/// An `Err` of a [`Fault`], whose cause has these arguments of `format!`.
macro_rules! refuse {
    ($($cause:tt)*) => { Err($crate::support::error::Fault::new(format!($($cause)*))) };
}

/// The same, with the line first.
macro_rules! refuse_at {
    ($line:expr, $($cause:tt)*) => { Err($crate::support::error::Fault::at($line, format!($($cause)*))) };
}

/// The same for [`Error::Invalid`].
macro_rules! invalid {
    ($($cause:tt)*) => { Err($crate::support::error::Error::Invalid(format!($($cause)*))) };
}
pub(crate) use {invalid, refuse, refuse_at};

/// Flags that might settle a refusal, and the clause of its cause that names them.
#[derive(Debug)]
struct Offers {
    lead: &'static str,
    flags: Vec<String>,
    clause: std::ops::Range<usize>,
}

/// What a reader suspects but cannot tell. It is only said where it proves true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Suspicion {
    CutShort,
    Edges,
    Links,
}

impl Fault {
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { line: None, cause: cause.to_string(), suspicion: None, offers: None }
    }

    pub fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self::new(cause).on(line)
    }

    /// Names the line, unless one is named already.
    pub fn on(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// For a fault in text that is itself a line of some file.
    pub fn anywhere(self) -> Self {
        Self { line: None, ..self }
    }

    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Something is missing at the end, as it would be if the file ended there.
    pub fn ending_early(self) -> Self {
        Self { suspicion: Some(Suspicion::CutShort), ..self }
    }

    pub fn may_end_early(&self) -> bool {
        self.suspicion == Some(Suspicion::CutShort)
    }

    /// The rows may be edges all the same.
    pub fn unless_edges(self) -> Self {
        Self { suspicion: Some(Suspicion::Edges), ..self }
    }

    pub fn may_be_edges(&self) -> bool {
        self.suspicion == Some(Suspicion::Edges)
    }

    /// What was to be read as points may be a graph.
    pub fn unless_links(self) -> Self {
        Self { suspicion: Some(Suspicion::Links), ..self }
    }

    pub fn may_be_links(&self) -> bool {
        self.suspicion == Some(Suspicion::Links)
    }

    /// Advises any one of these flags, each with its value.
    pub fn offering(mut self, lead: &'static str, flags: Vec<String>) -> Self {
        let end = self.cause.len();
        self.offers = Some(Offers { lead, flags: flags.clone(), clause: end..end }.into());
        self = self.keeping_offers(|flag| Some(flag.into()));
        // Those that are not shown may still take the place of some that do not work.
        self.offers.iter_mut().for_each(|offers| offers.flags.clone_from(&flags));
        self
    }

    /// `working` gives an offer as it works, perhaps with more flags.
    pub fn keeping_offers(mut self, working: impl Fn(&str) -> Option<String>) -> Self {
        const MOST_SHOWN: usize = 3;
        let Some(offers) = &mut self.offers else { return self };
        let has_columns = offers.flags.iter().any(|flag| flag.starts_with("--columns"));
        offers.flags =
            offers.flags.iter().filter_map(|flag| working(flag)).take(MOST_SHOWN).collect();
        let clause = match &offers.flags[..] {
            [] if has_columns => "; no likely choice of --columns gives a graph".into(),
            [] => String::new(),
            flags => format!("; {} {}", offers.lead, flags.join(" or ")),
        };
        self.cause.replace_range(offers.clause.clone(), &clause);
        offers.clause.end = offers.clause.start + clause.len();
        self
    }

    pub fn offers(&self) -> &[String] {
        self.offers.as_ref().map_or(&[], |offers| &offers.flags)
    }

    pub fn advising(mut self, advice: &str) -> Self {
        self.cause = format!("{}; {advice}", self.cause);
        self
    }

    /// For a fault in an argument, and not in a file.
    pub fn invalid(self) -> Error {
        Error::Invalid(self.cause)
    }

    pub fn in_file(self, file: impl fmt::Display) -> Error {
        Error::Read(ReadError { file: file.to_string(), fault: self })
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}

impl From<std::collections::TryReserveError> for Fault {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::new("the graph does not fit in the memory available")
    }
}

/// Text from a file, fit for a message: in quotes, shortened, with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN_CHARS: usize = 60;
    match text.char_indices().nth(SHOWN_CHARS) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// Why a set is not a weakly connected dominating set, with a witness.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The graph has no vertex with this label.
    #[error("the graph has no vertex {}", quoted(.0))]
    Unknown(String),
    /// This label is listed twice.
    #[error("vertex {} is listed twice", quoted(.0))]
    Repeated(String),
    /// This vertex is neither chosen nor next to a chosen one.
    #[error("vertex {} is not dominated", quoted(.0))]
    Undominated(String),
    /// The graph joins these two vertices, but the edges with a chosen end do not.
    #[error("vertices {} and {} are not connected by the edges that the set keeps", quoted(.0), quoted(.1))]
    Apart(String, String),
    /// This vertex is required, but not chosen.
    #[error("vertex {} is required, but not in the set", quoted(.0))]
    Required(String),
    /// This vertex is chosen, but forbidden.
    #[error("vertex {} is in the set, but forbidden", quoted(.0))]
    Forbidden(String),
    /// This vertex is chosen, but is no candidate.
    #[error("vertex {} is in the set, but is no candidate", quoted(.0))]
    NoCandidate(String),
    /// Some chosen vertices cover this one, but fewer than it needs.
    #[error("vertex {} has less cover than it needs", quoted(.0))]
    Undercovered(String),
    /// Without the first vertex the rest is no solution, as the second then lacks cover or is cut off.
    #[error("if vertex {} fails, vertex {} is cut off, or has less cover than it needs", quoted(.0), quoted(.1))]
    Fragile(String, String),
    /// The cost of the set, and the budget.
    #[error("the set costs {0}, which is more than the budget of {1}")]
    OverBudget(String, String),
    /// The demand that the set covers, and the least that makes up the share.
    #[error("the set covers a demand of {0}, and the share is {1}")]
    BelowShare(String, String),
    /// An edge joins these two chosen vertices, though the set must be independent.
    #[error("vertices {} and {} are both in the set, but are neighbours", quoted(.0), quoted(.1))]
    Neighbours(String, String),
    /// These clients together want the first amount, and the chosen vertices that reach them can serve only the second.
    #[error("a group of clients has a demand of {}, and the capacity that reaches it is {}: {}", .1, .2, some_quoted(.0))]
    Overloaded(Vec<String>, String, String),
    /// No way through chosen vertices leads along the backhaul from one of these to the other.
    #[error("vertices {} and {} are not connected by the backhaul", quoted(.0), quoted(.1))]
    Unlinked(String, String),
    /// This vertex is chosen, and no way through chosen vertices leads from it to a chosen root.
    #[error("vertex {} has no way to a chosen root", quoted(.0))]
    Unrooted(String),
    /// The shortest such way has so many links, which is more than the depth.
    #[error("vertex {} is {} links from a chosen root, which is too deep", quoted(.0), .1)]
    TooDeep(String, u32),
}

impl Rejection {
    /// The name of its kind, as in a verdict's `witness`, and the labels that show it.
    pub fn witness(&self) -> (&'static str, Vec<String>) {
        match self.clone() {
            Self::Unknown(label) => ("unknown", vec![label]),
            Self::Repeated(label) => ("repeated", vec![label]),
            Self::Undominated(label) => ("undominated", vec![label]),
            Self::Apart(one, other) | Self::Unlinked(one, other) => ("apart", vec![one, other]),
            Self::Required(label) => ("required", vec![label]),
            Self::Forbidden(label) | Self::NoCandidate(label) => ("forbidden", vec![label]),
            Self::Undercovered(label) => ("undominated", vec![label]),
            Self::Fragile(failed, cut_off) => ("failure", vec![failed, cut_off]),
            Self::OverBudget(..) => ("budget", Vec::new()),
            Self::BelowShare(..) => ("share", Vec::new()),
            Self::Neighbours(one, other) => ("neighbours", vec![one, other]),
            Self::Overloaded(group, ..) => ("overloaded", group),
            Self::Unrooted(label) => ("unrooted", vec![label]),
            Self::TooDeep(label, _) => ("deep", vec![label]),
        }
    }
}

/// How many labels there are, and the first few.
pub(crate) fn some_quoted(labels: &[String]) -> String {
    const SHOWN: usize = 10;
    let shown = Vec::from_iter(labels.iter().take(SHOWN).map(|label| quoted(label))).join(", ");
    format!("{} ({shown}{})", labels.len(), if labels.len() > SHOWN { ", ..." } else { "" })
}
