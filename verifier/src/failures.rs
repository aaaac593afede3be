//! The vertices whose failure breaks a set, in near-linear time.
//!
//! Without a vertex, the kept edges fall into *pieces*. The set breaks if a client is left short, or if
//! the graph still connects two pieces. Of those, all but the largest are *cut off*.

use std::ops::Range;

use crate::blocks::{Blocks, NONE};
use crate::question::Question;
use crate::reach::Arcs;

/// However many failures there are, each may list so many clients.
const LEAST_LISTED: usize = 10;
/// The search for those ends after so many edges for each.
pub(crate) const EDGES_PER_LISTED: usize = 30;

/// The share of each of so many failures.
pub(crate) fn listed_for_each(most_listed: usize, failures: usize) -> usize {
    (most_listed / failures.max(1)).max(LEAST_LISTED.min(most_listed))
}

/// A vertex without which the rest of a set is not valid for the rest of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The vertex.
    pub vertex: u32,
    /// The clients that it leaves short or cut off, ascending.
    pub cut_off: Vec<u32>,
    /// Those of them that another member still covers and connects, ascending.
    pub lose_backup: Vec<u32>,
    /// Whether `cut_off` has all.
    pub is_complete: bool,
    /// If the rest falls apart, a vertex of a piece that is cut off.
    pub stranded: Option<u32>,
}

impl Failure {
    /// Whether each client is still covered, and nothing is cut off.
    pub fn takes_only_backup(&self) -> bool {
        self.stranded.is_none() && self.lose_backup.len() == self.cut_off.len()
    }
}

/// A vertex by its number among the kept edges, with the numbers that it cuts off, ascending.
type Split = (u32, Vec<Range<u32>>);

impl Question<'_> {
    /// For a set that passes [`Self::check`], with one hop. They ascend. The clients that are left short
    /// are all listed. Those that are cut off may be as many as the square of the vertices, so they are
    /// listed up to about `most_listed` in all.
    pub fn failures(&mut self, set: &[u32], most_listed: usize) -> Vec<Failure> {
        if let Some(backhaul) = &self.sites.backhaul {
            return self.backhaul_failures(backhaul, set, most_listed);
        }
        let (counts, count) = (self.counts(set), self.is_client.len());
        let mut is_member = vec![false; count];
        set.iter().for_each(|&member| is_member[member as usize] = true);
        let is_at_risk = Vec::from_iter((0..count).map(|at| {
            let serves_itself = self.rules.covers_itself && is_member[at];
            self.is_client[at] && !serves_itself && counts[at] <= self.need_after_failure(at as u32)
        }));
        let mut short = Vec::new();
        self.each_covered(set, |member, other| {
            short.extend(is_at_risk[other as usize].then_some((member, other)))
        });
        let short = Arcs::new(count, || short.iter().copied(), &[]);

        let must_connect = self.rules.must_connect || self.rules.is_backbone;
        let is_built = Vec::from_iter(
            (0..count).map(|at| is_member[at] || self.rules.must_connect && self.is_client[at]),
        );
        let is_kept = |&(a, b): &(u32, u32)| {
            let [a, b] = [a as usize, b as usize];
            (is_member[a] || is_member[b]) && is_built[a] && is_built[b]
        };
        let edges = self.edges[..if must_connect { self.edges.len() } else { 0 }].iter().copied();
        let kept = Blocks::new(&Arcs::of_edges(
            count,
            Vec::from_iter(edges.clone().filter(is_kept)).iter().copied(),
        ));
        let neighbours = Arcs::of_edges(count, edges);
        // A skipped client that has one member to cover it is no longer built once that fails.
        let splits = splits(&kept, &neighbours, |vertex| {
            !is_member[vertex as usize] && self.need_after_failure(vertex) == 0
        });

        let still_covered = |vertex: u32| {
            short.of(vertex).iter().copied().filter(|&client| counts[client as usize] > 1)
        };
        let mut failures =
            Vec::from_iter((0..count as u32).filter(|&vertex| !short.of(vertex).is_empty()).map(
                |vertex| Failure {
                    vertex,
                    cut_off: short.of(vertex).to_vec(),
                    lose_backup: still_covered(vertex).collect(),
                    is_complete: true,
                    stranded: None,
                },
            ));
        let (with_short, most) = (failures.len(), listed_for_each(most_listed, splits.len()));
        for (number, pieces) in splits {
            let vertex = kept.vertices[number as usize];
            let (cut_off, is_complete) =
                self.clients_in(&pieces, vertex, &kept, &neighbours, &is_member, most);
            let stranded = Some(kept.vertices[pieces[0].start as usize]);
            let is_connected = |&client: &u32| {
                let mut others = neighbours.of(client).iter().filter(|&&other| other != vertex);
                others.any(|&other| {
                    is_member[other as usize] && !lies_in(&pieces, kept.numbers[other as usize])
                })
            };
            let lose_backup = still_covered(vertex).filter(is_connected).collect();
            let mut failure = Failure { vertex, cut_off, lose_backup, is_complete, stranded };
            failure.cut_off.extend(short.of(vertex));
            match failures[..with_short].binary_search_by_key(&vertex, |failure| failure.vertex) {
                Ok(at) => failures[at] = failure,
                Err(_) => failures.push(failure),
            }
        }
        failures.sort_by_key(|failure| failure.vertex);
        for failure in &mut failures {
            failure.cut_off.sort_unstable();
            failure.cut_off.dedup();
            failure.lose_backup.sort_unstable();
        }
        failures
    }

    /// The vertices without which the graph itself no longer connects two clients or members, ascending.
    pub fn cut_vertices(&self, set: &[u32]) -> Vec<u32> {
        let mut is_built = self.is_client.clone();
        set.iter().for_each(|&member| is_built[member as usize] = true);
        let whole = Blocks::new(&Arcs::of_edges(is_built.len(), self.edges.iter().copied()));
        let mut built_before = vec![0];
        for (at, &vertex) in whole.vertices.iter().enumerate() {
            built_before.push(built_before[at] + usize::from(is_built[vertex as usize]));
        }
        let built = |numbers: Range<u32>| {
            built_before[numbers.end as usize] - built_before[numbers.start as usize]
        };
        let (mut cuts, mut in_component) = (Vec::new(), 0);
        for (number, (&vertex, &parent)) in (0..).zip(whole.vertices.iter().zip(&whole.parents)) {
            in_component = if parent == NONE { built(whole.below(number)) } else { in_component };
            let others = in_component - built(number..number + 1);
            let mut pieces = whole.separated(number).map(|child| built(whole.below(child)));
            cuts.extend(pieces.any(|piece| 0 < piece && piece < others).then_some(vertex));
        }
        cuts.sort_unstable();
        cuts
    }

    /// The clients in some pieces and, in a backbone, those that only their members cover. Also tells
    /// whether it has found all.
    fn clients_in(
        &self,
        pieces: &[Range<u32>],
        failed: u32,
        kept: &Blocks,
        neighbours: &Arcs,
        is_member: &[bool],
        most: usize,
    ) -> (Vec<u32>, bool) {
        let is_lost =
            |member: u32| member == failed || lies_in(pieces, kept.numbers[member as usize]);
        let (mut clients, mut work) = (Vec::new(), 0);
        for vertex in pieces.iter().cloned().flatten().map(|number| kept.vertices[number as usize])
        {
            if clients.len() >= most || work >= EDGES_PER_LISTED * most {
                return (clients, false);
            }
            work += 1;
            clients.extend(self.is_client[vertex as usize].then_some(vertex));
            for &client in neighbours.of(vertex).iter().filter(|_| self.rules.is_backbone) {
                if self.is_client[client as usize] && !is_member[client as usize] {
                    let mut members = neighbours
                        .of(client)
                        .iter()
                        .copied()
                        .filter(|&other| is_member[other as usize] && other != failed);
                    work += neighbours.of(client).len();
                    clients.extend(
                        (members.next() == Some(vertex) && members.all(is_lost)).then_some(client),
                    );
                }
            }
        }
        (clients, true)
    }
}

fn lies_in(pieces: &[Range<u32>], number: u32) -> bool {
    let piece = pieces.get(pieces.partition_point(|piece| piece.end <= number));
    piece.is_some_and(|piece| piece.contains(&number))
}

fn splits(kept: &Blocks, neighbours: &Arcs, may_be_alone: impl Fn(u32) -> bool) -> Vec<Split> {
    let (whole, mut splits, mut component) =
        (std::cell::LazyCell::new(|| Blocks::new(neighbours)), Vec::new(), 0..0);
    // Each has its block in the graph, its size, and its first number, which is `NONE` for the parent's.
    let mut pieces = Vec::new();
    for (number, (&vertex, &parent)) in (0..).zip(kept.vertices.iter().zip(&kept.parents)) {
        component = if parent == NONE { kept.below(number) } else { component };
        if kept.separated(number).nth(usize::from(parent == NONE)).is_none() {
            continue;
        }
        let block = |other: u32| whole.block_of(vertex, kept.vertices[other as usize]);
        pieces.clear();
        pieces.extend(
            kept.separated(number).map(|child| (block(child), kept.below(child).len(), child)),
        );
        let others = component.len() - 1 - pieces.iter().map(|&(_, size, _)| size).sum::<usize>();
        pieces.extend((parent != NONE).then(|| (block(parent), others, NONE)));
        pieces.retain(|&(_, size, first)| {
            size > 1
                || !may_be_alone(kept.vertices[if first == NONE { parent } else { first } as usize])
        });
        pieces.sort_unstable();
        let mut cut_off = Vec::new();
        for &(_, _, first) in pieces
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|connected| &connected[..connected.len() - 1])
        {
            if first != NONE {
                cut_off.push(kept.below(first));
                continue;
            }
            let mut start = component.start;
            for apart in std::iter::once(number..number + 1)
                .chain(kept.separated(number).map(|child| kept.below(child)))
            {
                cut_off.push(std::mem::replace(&mut start, apart.end)..apart.start);
            }
            cut_off.push(start..component.end);
        }
        cut_off.retain(|numbers| !numbers.is_empty());
        cut_off.sort_unstable_by_key(|numbers| numbers.start);
        splits.extend((!cut_off.is_empty()).then_some((number, cut_off)));
    }
    splits
}
