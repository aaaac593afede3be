//! The costs and roles of a plan: what each vertex costs, which must or must not be chosen, and
//! which were chosen before.

use super::Graph;
use super::amount::Amount;
use crate::support::error::{Error, Fault, invalid, quoted, refuse};
use crate::support::limits;
use crate::support::lists::{pick, spread};

/// Stands in `CostsAndRoles::costs` for a vertex that has none.
const MISSING: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Required = 1,
    Forbidden,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Forbidden => "forbidden",
        }
    }
}

/// The name of a further role, which a vertex may have beside one of those.
pub(crate) const ROOT: &str = "root";

/// The costs and the roles are empty, or have an entry for every vertex.
#[derive(Clone, Default)]
pub(crate) struct CostsAndRoles {
    /// In millionths.
    costs: Vec<u64>,
    roles: Vec<Option<Role>>,
    /// Ascending.
    roots: Vec<u32>,
    pub earlier: Option<Earlier>,
}

/// The set that a repair stays near.
#[derive(Clone)]
pub(crate) struct Earlier {
    /// Ascending.
    pub members: Vec<u32>,
    /// Its labels that the graph lacks.
    pub gone: Vec<String>,
    /// The clients that it is known to have skipped.
    pub skipped: Vec<String>,
    new_cost: Option<Amount>,
}

impl CostsAndRoles {
    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    pub fn forget_costs(&mut self) {
        self.costs.clear();
    }

    /// It is 1 if no vertex was given any.
    pub(super) fn given_cost(&self, vertex: u32) -> Option<Amount> {
        match self.costs.get(vertex as usize) {
            None => Some(Amount::from(1)),
            Some(&MISSING) => None,
            Some(&cost) => Some(Amount::from_millionths(cost.into())),
        }
    }

    pub fn role(&self, vertex: u32) -> Option<Role> {
        self.roles.get(vertex as usize).copied().flatten()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = u32> {
        (0..self.roles.len() as u32).filter(move |&vertex| self.role(vertex) == Some(role))
    }

    /// What a repair adds to the cost of each vertex that is new: by default the mean cost.
    pub fn new_cost(&self) -> Option<Amount> {
        let mean = || {
            let given = self.costs.iter().filter(|&&cost| cost != MISSING);
            let (count, sum) = (given.clone().count() as u128, given.map(|&cost| u128::from(cost)));
            let mean = (sum.sum::<u128>() + count / 2).checked_div(count);
            mean.map_or(Amount::from(1), Amount::from_millionths)
        };
        self.earlier.as_ref().map(|earlier| earlier.new_cost.unwrap_or_else(mean))
    }

    /// The costs and roles of some vertices, given in ascending order. No earlier set has been
    /// given yet.
    pub(super) fn of(&self, vertices: &[u32]) -> Self {
        Self {
            costs: pick(&self.costs, vertices),
            roles: pick(&self.roles, vertices),
            roots: (0..)
                .zip(vertices)
                .filter(|(_, old)| self.roots.binary_search(old).is_ok())
                .map(|(new, _)| new)
                .collect(),
            earlier: None,
        }
    }

    /// For a graph that has grown to `count` vertices, of which its own are now at these places.
    pub(super) fn spread(&mut self, places: &[u32], count: usize) {
        spread(&mut self.costs, places, count, MISSING);
        spread(&mut self.roles, places, count, None);
        self.roots = pick(places, &self.roots);
        self.earlier
            .iter_mut()
            .for_each(|earlier| earlier.members = pick(places, &earlier.members));
    }
}

/// Costs, roles and repair. With any of them, [`solve`](crate::solve) and [`exact`](crate::exact)
/// seek the cheapest set that has every required vertex and no forbidden one.
///
/// ```
/// use fpls_par::{Amount, Graph, SolveOptions};
///
/// let mut path = Graph::from_edges([("a", "b"), ("b", "c")])?;
/// for (label, cost) in [("a", 1), ("b", 5), ("c", 2)] {
///     path.set_cost(label, Amount::from(cost))?;
/// }
/// let solution = fpls_par::solve(&path, &SolveOptions::default())?;
/// assert_eq!(solution.vertices(), ["a", "c"]);
/// assert_eq!(solution.cost(), Amount::from(3));
///
/// path.forbid("a")?;
/// assert_eq!(fpls_par::solve(&path, &SolveOptions::default())?.vertices(), ["b"]);
/// # Ok::<(), fpls_par::Error>(())
/// ```
impl Graph {
    /// Gives a vertex a cost. Once one has a cost, every candidate that is not forbidden needs one.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or the cost is above 10^12.
    pub fn set_cost(&mut self, label: &str, cost: Amount) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.charge(vertex, cost)).map_err(Fault::invalid)
    }

    /// Has every set include this vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or it is forbidden.
    pub fn require(&mut self, label: &str) -> Result<(), Error> {
        self.vertex(label).and_then(|at| self.cast(at, Role::Required)).map_err(Fault::invalid)
    }

    /// Keeps this vertex out of every set. It must still be dominated, and still links the chosen
    /// vertices beside it.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or it is required.
    pub fn forbid(&mut self, label: &str) -> Result<(), Error> {
        self.vertex(label).and_then(|at| self.cast(at, Role::Forbidden)).map_err(Fault::invalid)
    }

    /// Asks for a repair of an earlier set: each vertex that was not in it costs `new_cost` more,
    /// or by default as much more as the mean vertex. Returns the labels that the graph lacks,
    /// which are skipped.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `new_cost` is above 10^12.
    pub fn keep(
        &mut self,
        earlier: &[impl AsRef<str>],
        new_cost: Option<Amount>,
    ) -> Result<&[String], Error> {
        new_cost.map(within_limit).transpose().map_err(Fault::invalid)?;
        let (mut members, mut gone) = (Vec::new(), indexmap::IndexSet::<_>::default());
        for label in earlier.iter().map(AsRef::as_ref) {
            match self.labels.find(label) {
                Some(vertex) => members.push(vertex),
                None => _ = gone.insert(label.to_string()),
            }
        }
        members.sort_unstable();
        members.dedup();
        let earlier =
            Earlier { members, gone: gone.into_iter().collect(), skipped: Vec::new(), new_cost };
        Ok(&self.costs_and_roles.get_or_insert_default().earlier.insert(earlier).gone)
    }

    /// The vertex with this label.
    pub(crate) fn vertex(&self, label: &str) -> Result<u32, Fault> {
        self.labels.find(label).ok_or_else(|| {
            Fault::new(match self.is_left_out(label) {
                true => format!("vertex {} is outside the largest component", quoted(label)),
                false => format!("the graph has no vertex {}", quoted(label)),
            })
        })
    }

    /// From here on, a vertex with no cost is a fault.
    pub(crate) fn expect_costs(&mut self) -> &mut CostsAndRoles {
        let count = self.vertex_count();
        let terms = self.costs_and_roles.get_or_insert_default();
        terms.costs.resize(count, MISSING);
        terms
    }

    pub(crate) fn charge(&mut self, vertex: u32, cost: Amount) -> Result<(), Fault> {
        self.expect_costs().costs[vertex as usize] = within_limit(cost)?;
        Ok(())
    }

    pub(crate) fn cast(&mut self, vertex: u32, role: Role) -> Result<(), Fault> {
        let count = self.vertex_count();
        let roles = &mut self.costs_and_roles.get_or_insert_default().roles;
        roles.resize(count, None);
        if *roles[vertex as usize].get_or_insert(role) == role {
            return Ok(());
        }
        let label = quoted(&self.labels.get(vertex));
        refuse!("vertex {label} is both required and forbidden")
    }

    pub(crate) fn role(&self, vertex: u32) -> Option<Role> {
        self.costs_and_roles.as_ref()?.role(vertex)
    }

    pub(crate) fn root(&mut self, vertex: u32) -> Result<(), Fault> {
        let roots = &mut self.costs_and_roles.get_or_insert_default().roots;
        if let Err(at) = roots.binary_search(&vertex) {
            roots.insert(at, vertex);
        }
        self.link_candidates_if_used()
    }

    /// Ascending.
    pub(crate) fn roots(&self) -> &[u32] {
        self.costs_and_roles.as_ref().map_or(&[], |terms| &terms.roots)
    }

    /// If there is just one. It does not fail.
    pub(crate) fn sole_root(&self) -> Option<u32> {
        self.roots().first().copied().filter(|_| self.roots().len() == 1)
    }

    pub(crate) fn is_root(&self, vertex: u32) -> bool {
        self.roots().binary_search(&vertex).is_ok()
    }

    /// As a table has it.
    pub(crate) fn role_name(&self, vertex: u32) -> Option<&'static str> {
        self.role(vertex).map(Role::name).or(self.is_root(vertex).then_some(ROOT))
    }

    /// Without what a repair adds. If no vertex was given any it is 1, or 0 if the links have costs.
    pub(crate) fn cost(&self, vertex: u32) -> Option<Amount> {
        match self.costs_and_roles.as_ref().filter(|terms| terms.has_costs()) {
            Some(terms) => terms.given_cost(vertex),
            None => Some(Amount::from(u64::from(!self.has_link_costs()))),
        }
    }

    pub(crate) fn has_costs(&self) -> bool {
        self.costs_and_roles.as_ref().is_some_and(CostsAndRoles::has_costs)
    }

    /// Whether anything that may be chosen costs other than 1, so that the cheapest may not be the fewest.
    pub(crate) fn is_priced(&self) -> bool {
        let is_priced = |vertex| {
            self.is_allowed(vertex) && self.cost(vertex).is_some_and(|cost| cost != Amount::from(1))
        };
        self.has_link_costs() || self.has_costs() && self.vertices().any(is_priced)
    }

    /// The solution that a repair stays near.
    pub(crate) fn earlier(&self) -> Option<&Earlier> {
        self.costs_and_roles.as_ref()?.earlier.as_ref()
    }

    /// After [`Self::keep`], says which clients the earlier solution skipped.
    pub(crate) fn note_skipped_before(&mut self, labels: Vec<String>) {
        if let Some(earlier) =
            self.costs_and_roles.as_mut().and_then(|terms| terms.earlier.as_mut())
        {
            earlier.skipped = labels;
        }
    }

    /// In a repair, what a set costs without the surcharge on its new vertices.
    pub(crate) fn real_cost(&self, members: &[u32]) -> Option<Amount> {
        let costs = members.iter().filter_map(|&vertex| self.cost(vertex));
        self.earlier().map(|_| costs.chain(self.backhaul_cost(members)).sum())
    }

    /// In a repair, the vertices that an ascending set adds to the earlier one, and those it drops.
    pub(crate) fn changes(&self, members: &[u32]) -> Option<[Vec<u32>; 2]> {
        let earlier = &self.costs_and_roles.as_ref()?.earlier.as_ref()?.members[..];
        Some([(members, earlier), (earlier, members)].map(|(these, those)| {
            these.iter().copied().filter(|vertex| those.binary_search(vertex).is_err()).collect()
        }))
    }

    /// What choosing each vertex costs, with what a repair adds. A forbidden one with no cost has 0.
    pub(crate) fn charges(&self) -> Result<Vec<u64>, Error> {
        let plain = CostsAndRoles::default();
        let terms = self.costs_and_roles.as_ref().unwrap_or(&plain);
        self.check_has_costs()?;
        let charge = |vertex| self.cost(vertex).map_or(0, |cost| cost.millionths() as u64);
        let mut charges = Vec::from_iter(self.vertices().map(charge));
        if let Some((earlier, new_cost)) = terms.earlier.as_ref().zip(terms.new_cost()) {
            let is_old = self.membership(&earlier.members);
            let new = charges.iter_mut().zip(is_old).filter(|(_, is_old)| !is_old);
            new.for_each(|(charge, _)| *charge += new_cost.millionths() as u64);
        }
        Ok(charges)
    }

    /// And capacities and roots, if it is to have those.
    pub(crate) fn check_has_costs(&self) -> Result<(), Error> {
        self.check_has_capacities()?;
        self.check_has_roots()?;
        if !self.has_costs() {
            return Ok(());
        }
        let mut lacking = self
            .vertices()
            .filter(|&vertex| self.cost(vertex).is_none() && self.is_allowed(vertex));
        let Some(vertex) = lacking.next() else { return Ok(()) };
        let others = match lacking.count() {
            0 => String::new(),
            count => format!(", nor have {count} more"),
        };
        let label = quoted(&self.labels.get(vertex));
        invalid!("vertex {label} has no cost{others}; give it one, or forbid it")
    }
}

/// In millionths.
fn within_limit(cost: Amount) -> Result<u64, Fault> {
    match cost <= Amount::from(limits::COST) {
        true => Ok(cost.millionths() as u64),
        false => refuse!("the cost {cost} is above the limit of {}", limits::COST),
    }
}
