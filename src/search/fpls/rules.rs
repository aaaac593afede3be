//! FPLS's selection rules. A1 belongs to the construction.

use std::cmp::Ordering;

use rand::Rng as _;

use super::state::{Phase, State};

impl State<'_> {
    /// R1: not locked; with probability wp the smallest Nscore, otherwise the largest Dscore; oldest.
    pub fn rule_r1(&mut self) -> Option<u32> {
        self.choose_member(true)
    }

    /// R2: as R1, and not tabu, unless no other member is free.
    pub fn rule_r2(&mut self) -> Option<u32> {
        self.choose_member(false)
    }

    fn choose_member(&mut self, may_be_tabu: bool) -> Option<u32> {
        let by_dscore = !self.rng.random_bool(self.options.wp);
        let ranking = if by_dscore { &mut self.by_dscore } else { &mut self.by_nscore };
        let mut best = ranking.least(&mut self.rng);
        if best.is_some() && !may_be_tabu {
            return best.map(|(member, _)| member);
        }
        let key = |state: &Self, member: u32| {
            let score = if by_dscore { -state.dscore(member) } else { state.nscore(member).into() };
            (score, if state.options.age { state.born[member as usize] } else { 0 })
        };
        for &member in self.tabu.iter().filter(|&&member| !self.locked[member as usize]) {
            best = match best
                .map(|(other, ties)| (key(self, member).cmp(&key(self, other)), other, ties))
            {
                None | Some((Ordering::Less, ..)) => Some((member, 1)),
                Some((Ordering::Equal, other, ties)) => Some((
                    if self.rng.random_range(0..=ties) == 0 { member } else { other },
                    ties + 1,
                )),
                Some((Ordering::Greater, ..)) => best,
            };
        }
        best.map(|(member, _)| member)
    }

    /// A2: from N2(W), the largest Dscore with ConfChange = 1, unless a forbidden vertex has a larger
    /// one; ties at random. `None` once every vertex is dominated. The vertex must be added.
    pub fn rule_a2(&mut self) -> Option<u32> {
        let system = self.cover.system;
        self.domination.undominated.items().first()?;
        if self.begin(Phase::Dominating) {
            for &vertex in
                self.domination.undominated.items().iter().flat_map(|&vertex| &system.sets[vertex])
            {
                self.candidates.list(vertex, || self.domination.gain[vertex as usize]);
            }
        }
        self.best_candidate(false, |state, vertex| {
            let dscore = state.domination.gain[vertex as usize];
            let is_in_n2 =
                (dscore as usize) < system.elements[vertex].len() || state.cover.size == 0;
            is_in_n2.then_some(dscore)
        })
    }

    /// A3: from SWCE, the largest Dscore with ConfChange = 1; oldest. SWCE is the vertices outside W
    /// within two hops of the most weak components. Every vertex is dominated by then, so all
    /// Dscores are 0. `None` once W is weakly connected. The vertex must be added.
    pub fn rule_a3(&mut self) -> Option<u32> {
        let system = self.cover.system;
        if self.begin(Phase::Connecting) {
            self.list_connectors();
        }
        if self.components.are_one() {
            self.gaps.clear();
            return None;
        }
        self.best_candidate(self.options.age, |state, vertex| {
            Some(state.components.count_near(&system.elements[vertex]) - 1)
        })
    }

    /// A vertex near two components has a neighbour in the domain of one that is not its own.
    fn list_connectors(&mut self) {
        let (system, minor) = (self.cover.system, self.minor_weak_components());
        self.components.number(&minor, system);
        for at in 0..self.components.numbered.len() {
            let vertex = self.components.numbered[at];
            for &near in &system.sets[vertex] {
                if !self.components.differ(vertex, near) {
                    continue;
                }
                for end in [near, vertex] {
                    self.candidates
                        .list(end, || self.components.count_near(&system.elements[end]) - 1);
                }
            }
        }
    }

    /// `score` is `None` for a vertex that is no candidate until there is a flip near it.
    #[inline]
    fn best_candidate(
        &mut self,
        by_age: bool,
        score: impl Fn(&mut Self, u32) -> Option<u32>,
    ) -> Option<u32> {
        loop {
            let (vertex, listed) =
                self.candidates.draw(by_age.then_some(&self.born), &mut self.rng)?;
            let score = score(self, vertex);
            let conf_change = score.is_some_and(|score| score == 0 || self.conf_change(vertex));
            let rank = 2 * score.unwrap_or(0) + u32::from(conf_change);
            if rank == listed {
                return Some(vertex);
            }
            self.candidates.put(vertex, rank);
            if !conf_change {
                self.candidates.watch(vertex, self.cover.system);
            }
        }
    }
}
