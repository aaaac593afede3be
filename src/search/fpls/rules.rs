//! FPLS's selection rules. A1 belongs to the construction.

use std::cmp::Reverse;

use rand::Rng as _;

use super::state::State;

impl State<'_> {
    /// R1: not locked; with probability wp the smallest Nscore, otherwise the largest Dscore; oldest.
    pub fn rule_r1(&mut self) -> Option<u32> {
        self.choose_member(true)
    }

    /// R2: as R1, and not tabu, unless no other member is free.
    pub fn rule_r2(&mut self) -> Option<u32> {
        self.choose_member(self.by_dscore.least().is_none())
    }

    fn choose_member(&mut self, may_be_tabu: bool) -> Option<u32> {
        let by_dscore = !self.rng.random_bool(self.options.wp);
        let free = if by_dscore { self.by_dscore.least() } else { self.by_nscore.least() };
        let tabu = std::mem::take(&mut self.tabu);
        let others = tabu.iter().copied().filter(|_| may_be_tabu);
        let chosen = free.into_iter().chain(others).min_by_key(|&member| {
            let score = if by_dscore { -self.dscore(member) } else { self.nscore(member).into() };
            (self.locked[member as usize], score, self.tie_break(member))
        });
        self.tabu = tabu;
        chosen.filter(|&member| !self.locked[member as usize])
    }

    /// A2: from N2(W), the largest Dscore with ConfChange = 1, unless a forbidden vertex has a larger
    /// one; ties at random. `None` once every vertex is dominated.
    pub fn rule_a2(&mut self) -> Option<u32> {
        let system = self.cover.system;
        let (mut best, mut best_rank, mut ties) = (None, (0, false), 0u32);
        let undominated = self.domination.undominated.items();
        for &vertex in undominated.iter().flat_map(|&vertex| &system.sets[vertex]) {
            let dscore = self.domination.gain[vertex as usize];
            // A candidate comes up once for each vertex that it would dominate. Its last time counts.
            self.tally[vertex as usize] += 1;
            if self.tally[vertex as usize] < dscore {
                continue;
            }
            self.tally[vertex as usize] = 0;
            let is_in_n2 =
                (dscore as usize) < system.elements[vertex].len() || self.cover.size == 0;
            if (dscore, true) < best_rank || !is_in_n2 {
                continue;
            }
            let rank = (dscore, self.conf_change(vertex));
            if rank > best_rank {
                (best_rank, ties) = (rank, 0);
            }
            if rank == best_rank {
                ties += 1;
                if ties == 1 || self.rng.random_range(0..ties) == 0 {
                    best = Some(vertex);
                }
            }
        }
        best
    }

    /// A3: from SWCE, the largest Dscore with ConfChange = 1; oldest. Every vertex is dominated
    /// by then, so all Dscores are 0. `None` once W is weakly connected.
    pub fn rule_a3(&mut self) -> Option<u32> {
        self.swce()
            .into_iter()
            .min_by_key(|&vertex| (Reverse(self.conf_change(vertex)), self.tie_break(vertex)))
    }

    /// SWCE: the vertices outside W within two hops of the most weak components, if there are two.
    pub fn swce(&mut self) -> Vec<u32> {
        let system = self.cover.system;
        let components = self.minor_weak_components();
        // The members that dominate a vertex are all in one component. `tally` holds its number,
        // which is 0 for the one that is not listed.
        let mut dominated = Vec::new();
        for (members, number) in components.iter().zip(1..) {
            for &vertex in members.iter().flat_map(|&member| &system.elements[member]) {
                if std::mem::replace(&mut self.tally[vertex as usize], number) == 0 {
                    dominated.push(vertex);
                }
            }
        }
        // A vertex near two components has a neighbour in the domain of one that is not its own.
        let mut candidates = Vec::new();
        for &vertex in &dominated {
            let own = self.tally[vertex as usize];
            let before = candidates.len();
            candidates.extend(
                system.sets[vertex].iter().filter(|&&near| self.tally[near as usize] != own),
            );
            if candidates.len() > before {
                candidates.push(vertex);
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        let (mut swce, mut most) = (Vec::new(), 0);
        let mut last_seen_by = vec![u32::MAX; components.len() + 1];
        for vertex in candidates {
            let numbers =
                system.elements[vertex].iter().map(|&near| self.tally[near as usize] as usize);
            let count = numbers
                .filter(|&number| std::mem::replace(&mut last_seen_by[number], vertex) != vertex)
                .count();
            if count > most {
                most = count;
                swce.clear();
            }
            if count == most {
                swce.push(vertex);
            }
        }
        dominated.into_iter().for_each(|vertex| self.tally[vertex as usize] = 0);
        swce
    }
}
