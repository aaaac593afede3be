//! The MIP: one binary per set, and rows that are added when an answer breaks them.
//!
//! Split the elements into k groups. A set that touches t of them makes at most t - 1 merges, and
//! k - 1 are needed. All rows on connectivity are of this kind or, where sets must be linked, say
//! that a cover has a set of some separator.
//!
//! A question with backup, a limit or independence states its own rows instead.
//!
//! 1. Start with the covering rows and the count. Add the partition rows that the linear relaxation
//!    breaks most, found by maximum flows.
//! 2. Ask CBC, through good_lp, for any answer below the incumbent. "Infeasible" is the proof, unless
//!    CBC stopped at a limit or abandoned the run for numerical trouble.
//! 3. If an answer falls apart, add rows against it, and against the answers that a local search
//!    finds near it. Then ask again.
//! 4. A proof that takes many nodes is split into cubes, which fix a few sets each. The threads take
//!    them in turn and share their rows. The bound is the least of the open cubes' relaxations.

#[cfg(all(feature = "system-cbc", unix))]
mod solver;

/// Whether this build can solve a MIP.
pub const HAS_CBC: bool = cfg!(all(feature = "system-cbc", unix));

/// Choose the cheapest sets that connect all elements into one component.
#[derive(Clone)]
#[cfg_attr(not(all(feature = "system-cbc", unix)), allow(dead_code, reason = "only CBC reads it"))]
pub struct Program<'a> {
    /// At least 2.
    pub(crate) element_count: usize,
    /// Together they connect all elements. None names an element twice.
    pub(crate) sets: Vec<Vec<u32>>,
    pub(crate) costs: Vec<u64>,
    /// Whether the last element is in every set, so that to cover is to connect.
    pub(crate) has_root: bool,
    /// If the chosen sets must be linked to each other too, the sets next to each.
    pub(crate) links: Option<Vec<Vec<u32>>>,
    pub(crate) stated: Option<StatedRows<'a>>,
}

/// The sum of coefficient times set is at least `needed`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    /// Each set with its coefficient.
    pub terms: Vec<(u32, i64)>,
    /// The least sum.
    pub needed: i64,
}

impl Row {
    /// If some 0s and 1s break it, the row that says that one of those which could help must change.
    pub(crate) fn broken_by(&self, is_one: &[bool]) -> Option<Self> {
        let held = self.terms.iter().filter(|&&(set, _)| is_one[set as usize]);
        let helpful =
            self.terms.iter().filter(|&&(set, times)| is_one[set as usize] == (times < 0));
        let terms = helpful.map(|&(set, times)| (set, times.signum()));
        (held.map(|&(_, times)| i128::from(times)).sum::<i128>() < self.needed.into()).then(|| {
            Self {
                needed: 1 + terms.clone().map(|(_, sign)| sign.min(0)).sum::<i64>(),
                terms: terms.collect(),
            }
        })
    }
}

/// For an answer that satisfies the rows, more rows that it breaks. There is none if it is valid.
type Separator<'a> = &'a (dyn Fn(&[bool]) -> Vec<Row> + Sync);

/// Rows that take the place of those on connectivity. The elements then mean nothing.
#[derive(Clone)]
#[cfg_attr(not(all(feature = "system-cbc", unix)), allow(dead_code, reason = "only CBC reads it"))]
pub(crate) struct StatedRows<'a> {
    pub rows: Vec<Row>,
    pub broken: Separator<'a>,
    /// Rows that every valid answer can satisfy with further columns from 0 to 1, of which only CBC knows.
    pub fractional: Vec<Row>,
    /// A cover lists only the columns before this one.
    pub set_count: usize,
}

impl<'a> Program<'a> {
    /// Any columns of 0 or 1, of which the first so many are sets, under any rows.
    pub fn of_rows(
        costs: Vec<u64>,
        set_count: usize,
        rows: Vec<Row>,
        broken: Separator<'a>,
    ) -> Self {
        let mut sets = vec![Vec::new(); costs.len()];
        for (row, at) in rows.iter().zip(0..) {
            row.terms.iter().for_each(|&(set, _)| sets[set as usize].push(at));
        }
        Self {
            element_count: rows.len(),
            sets,
            costs,
            has_root: true,
            links: None,
            stated: Some(StatedRows { rows, broken, fractional: Vec::new(), set_count }),
        }
    }

    pub(crate) fn with_fractions(mut self, rows: Vec<Row>) -> Self {
        if let Some(stated) = &mut self.stated {
            stated.fractional = rows;
        }
        self
    }

    /// Unless `must_connect`, the sets need only cover the elements.
    pub fn new(
        element_count: usize,
        mut sets: Vec<Vec<u32>>,
        costs: Vec<u64>,
        must_connect: bool,
    ) -> Self {
        let has_root = !must_connect;
        sets.iter_mut().filter(|_| has_root).for_each(|set| set.push(element_count as u32));
        Self {
            element_count: element_count + usize::from(has_root),
            sets,
            costs,
            has_root,
            links: None,
            stated: None,
        }
    }

    /// With links, a cover's sets must be connected by them.
    pub fn linked(self, links: Option<Vec<Vec<u32>>>) -> Self {
        Self { links, ..self }
    }
}

/// What CBC may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How many may run at once.
    pub processes: usize,
    /// The bytes that they may allocate together. Only Linux enforces this.
    pub memory: usize,
}

/// The caller's side of a proof, which any of its threads may use.
pub trait Client: Sync {
    /// The cost of the best cover known. It may fall at any time.
    fn incumbent(&self) -> u64;
    /// Takes a cheaper cover.
    fn offer(&self, cover: Vec<u32>);
    /// Hears that no cover is cheaper than `bound`.
    fn raise_bound(&self, bound: u64);
    /// Asked every few milliseconds.
    fn must_stop(&self) -> bool;
}

/// Why the MIP gave no result.
#[derive(Debug, thiserror::Error)]
pub enum MipError {
    /// This build has no CBC.
    #[error("this build has no MIP solver")]
    Unavailable,
    /// CBC could not start, or failed.
    #[error("{0}")]
    Failed(String),
}

/// Works until the bound meets the client's incumbent, or it says stop. The bounds reported before
/// a failure still hold.
pub fn minimise(problem: &Program, limits: Limits, client: &dyn Client) -> Result<(), MipError> {
    #[cfg(all(feature = "system-cbc", unix))]
    return solver::solve(problem, limits, client).map_err(MipError::Failed);
    #[cfg(not(all(feature = "system-cbc", unix)))]
    {
        _ = (problem, limits, client);
        Err(MipError::Unavailable)
    }
}
