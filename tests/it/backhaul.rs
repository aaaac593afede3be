//! Backhauls against brute force, from a definition on sets of bits.

use fpls_par::{
    Amount, Error, Graph, Problem, ProverKind, SolveOptions, exact, failures, solve, verify,
};
use proptest::prelude::*;
use rand::{Rng as _, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::small_graphs::seeded;

type Bits = u32;

fn members(bits: Bits) -> impl Iterator<Item = usize> + Clone {
    (0..Bits::BITS as usize).filter(move |at| bits >> at & 1 == 1)
}

fn subsets(bits: Bits) -> impl Iterator<Item = Bits> {
    std::iter::successors(Some(bits), move |&last| last.checked_sub(1).map(|less| less & bits))
}

fn labels(bits: Bits) -> Vec<String> {
    members(bits).map(|vertex| vertex.to_string()).collect()
}

fn bits_of(labels: &[String]) -> Bits {
    labels.iter().map(|label| 1 << label.parse::<u32>().unwrap()).sum()
}

#[derive(Clone, Debug, Default)]
struct Question {
    count: usize,
    /// The others that each vertex covers.
    reach: Vec<Bits>,
    /// With their costs.
    links: Vec<(usize, usize, u64)>,
    has_own_links: bool,
    has_link_costs: bool,
    costs: Option<Vec<u64>>,
    clients: Bits,
    required: Bits,
    forbidden: Bits,
    roots: Bits,
    depth: Option<u32>,
    cover: u32,
    capacity: Option<u32>,
    survives: bool,
    skips: bool,
}

impl Question {
    fn new(count: usize, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let pairs = |rng: &mut ChaCha8Rng| {
            let (share, all) =
                (rng.random_range(0.2..0.75), (0..count).flat_map(|a| (0..a).map(move |b| (b, a))));
            Vec::from_iter(all.filter(|_| rng.random_bool(share)))
        };
        let some = |rng: &mut ChaCha8Rng, chance: f64, share: f64| -> Bits {
            let has_any = rng.random_bool(chance);
            (0..count).filter(|_| has_any && rng.random_bool(share)).map(|at| 1 << at).sum()
        };
        let (edges, has_own_links, mut reach) = (pairs(rng), rng.random(), vec![0; count]);
        for &(a, b) in &edges {
            (reach[a], reach[b]) = (reach[a] | 1 << b, reach[b] | 1 << a);
        }
        let (way, most) = (rng.random_range(0..5), [2, 5, 1000][rng.random_range(0..3)]);
        let links = if has_own_links { pairs(rng) } else { edges };
        let links =
            links.into_iter().map(|(a, b)| (a, b, u64::from(way < 2) * rng.random_range(0..most)));
        let (links, required) = (links.collect(), some(rng, 0.2, 0.15));
        let needs_roots = way == 2 || way > 2 && !has_own_links;
        let roots = some(rng, 0.5, 0.25) | Bits::from(needs_roots) << rng.random_range(0..count);
        Self {
            count,
            reach,
            links,
            has_own_links,
            has_link_costs: way < 2,
            costs: rng
                .random_bool(0.6)
                .then(|| (0..count).map(|_| rng.random_range(0..most)).collect()),
            clients: ((1 << count) - 1) & !some(rng, 0.4, 0.4),
            required,
            forbidden: some(rng, 0.3, 0.2) & !required,
            roots,
            depth: (way == 2).then(|| rng.random_range(0..4)),
            cover: 1 + u32::from(rng.random_bool(0.2)),
            capacity: (way != 3 && rng.random_bool(0.25)).then(|| rng.random_range(1..5)),
            survives: way == 3,
            skips: rng.random_bool(0.3),
        }
    }

    fn graph(&self) -> Graph {
        let edges =
            (0..self.count).flat_map(|a| members(self.reach[a] | 1 << a).map(move |b| (a, b)));
        let mut graph = Graph::from_edges(edges).unwrap();
        if self.has_own_links {
            graph.set_backhaul_links(self.links.iter().map(|&(a, b, _)| (a, b))).unwrap();
        }
        if self.has_link_costs {
            graph
                .set_link_costs(self.links.iter().map(|&(a, b, cost)| (a, b, cost.into())))
                .unwrap();
        }
        for (vertex, label) in graph.labels().iter().enumerate() {
            let has = |bits: Bits| bits >> vertex & 1 == 1;
            self.costs
                .iter()
                .for_each(|costs| graph.set_cost(label, costs[vertex].into()).unwrap());
            has(!self.clients).then(|| graph.set_cover(label, 0).unwrap());
            has(self.required).then(|| graph.require(label).unwrap());
            has(self.forbidden).then(|| graph.forbid(label).unwrap());
            has(self.roots).then(|| graph.add_root(label).unwrap());
        }
        graph.set_least_cover(self.cover).unwrap();
        self.depth.iter().for_each(|&depth| graph.set_depth(depth).unwrap());
        self.capacity
            .iter()
            .for_each(|&most| graph.set_common_capacity(u64::from(most).into()).unwrap());
        self.survives.then(|| graph.survive());
        self.skips.then(|| graph.skip_unreachable());
        graph
    }

    fn allowed(&self) -> Bits {
        ((1 << self.count) - 1) & !self.forbidden
    }

    fn coverers(&self, client: usize, set: Bits) -> u32 {
        (self.reach[client] & set).count_ones()
    }

    /// Those of the set that are near enough to the starts.
    fn reached(&self, mut reached: Bits, set: Bits) -> Bits {
        for _ in 0..self.depth.unwrap_or(self.count as u32) {
            let crossing = self.links.iter().map(|&(a, b, _)| 1 << a | 1 << b);
            reached |=
                crossing.filter(|ends| ends & reached != 0).fold(0, |all, ends| all | ends) & set;
        }
        reached
    }

    fn is_tied(&self, set: Bits) -> bool {
        self.reached(if self.roots == 0 { set & set.wrapping_neg() } else { set & self.roots }, set)
            == set
    }

    fn is_sole_root(&self, vertex: usize) -> bool {
        self.roots == 1 << vertex
    }

    fn failing(&self, set: Bits) -> impl Iterator<Item = usize> {
        members(set).filter(|&vertex| self.survives && !self.is_sole_root(vertex))
    }

    fn holds(&self, set: Bits) -> bool {
        self.is_tied(set) && self.failing(set).all(|vertex| self.is_tied(set & !(1 << vertex)))
    }

    /// The vertices that a client may hope for.
    fn usable(&self) -> Bits {
        let holding = subsets(self.allowed()).filter(|&set| self.holds(set));
        if self.roots == 0 { self.allowed() } else { holding.fold(0, |all, set| all | set) }
    }

    /// How many others must cover a client that is not chosen, when only these are left.
    fn need(&self, client: usize, usable: Bits) -> u32 {
        let gets_less = self.skips && usable >> client & 1 == 0;
        if gets_less { self.cover.min(self.coverers(client, usable)) } else { self.cover }
    }

    fn short(&self, set: Bits, usable: Bits) -> Bits {
        let is_short = |&client: &usize| self.coverers(client, set) < self.need(client, usable);
        members(self.clients & !set).filter(is_short).map(|client| 1 << client).sum()
    }

    /// By Hall's theorem.
    fn has_room(&self, set: Bits, usable: Bits) -> bool {
        self.capacity.is_none_or(|most| {
            subsets(self.clients & !set).all(|group| {
                let supply = members(set).map(|head| most.min(self.coverers(head, group)));
                supply.sum::<u32>() >= members(group).map(|client| self.need(client, usable)).sum()
            })
        })
    }

    fn accepts(&self, set: Bits, usable: Bits) -> bool {
        let survives = |failed: usize| {
            let left = !(1 << failed);
            self.short(set & left, usable & left) & left == 0
        };
        set & self.required == self.required
            && set & self.forbidden == 0
            && self.short(set, usable) == 0
            && self.holds(set)
            && self.failing(set).all(survives)
            && self.has_room(set, usable)
    }

    /// By Prim's algorithm.
    fn cost_of(&self, set: Bits) -> u64 {
        let own = |vertex: usize| {
            self.costs.as_ref().map_or(u64::from(!self.has_link_costs), |all| all[vertex])
        };
        let mut tree = if self.roots == 0 { set & set.wrapping_neg() } else { set & self.roots };
        let mut cost = members(set).map(own).sum();
        while let links = self.links.iter().map(|&(a, b, cost)| (cost, 1 << a | 1 << b))
            && let Some((least, ends)) = links
                .filter(|&(_, ends): &(u64, Bits)| {
                    ends & set == ends && (ends & tree).count_ones() == 1
                })
                .min()
        {
            (tree, cost) = (tree | ends, cost + least);
        }
        cost
    }

    fn valid_sets(&self) -> Vec<Bits> {
        let usable = self.usable();
        subsets(self.allowed()).filter(|&set| self.accepts(set, usable)).collect()
    }
}

fn questions(most: usize) -> impl Strategy<Value = Question> {
    (1..=most, any::<u64>()).prop_map(|(count, seed)| Question::new(count, seed))
}

fn options(prover: ProverKind, without: &[&str]) -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.prover, options.threads) = (prover, Some(2));
    options.without = without.iter().map(ToString::to_string).collect();
    options
}

fn assert_finds_the_optimum(question: &Question, options: &SolveOptions) {
    let (valid, found) = (question.valid_sets(), exact(&question.graph(), options));
    let Some(least) = valid.iter().map(|&set| question.cost_of(set)).min() else {
        return assert!(
            matches!(found, Err(Error::Infeasible(..) | Error::Unreachable(_))),
            "{found:?}"
        );
    };
    let found = found.unwrap();
    let set = bits_of(found.vertices());
    assert!(valid.contains(&set) && found.is_optimal(), "{found:?}");
    assert_eq!([found.cost(), question.cost_of(set).into()], [Amount::from(least); 2]);
    assert!(valid.iter().all(|set| set.count_ones() as usize >= found.lower_bound()));
    assert_eq!(found.graph().problem().0, Problem::Connected);

    // Parents come first, so each link must hang a new vertex on what is there.
    let (mut tree, mut paid) = (set, 0);
    let branches = Vec::from_iter(
        found.backhaul().iter().map(|(a, b)| [a, b].map(|end| end.parse::<usize>().unwrap())),
    );
    branches.iter().for_each(|[child, _]| tree ^= 1 << child);
    assert!(if question.roots == 0 {
        tree.count_ones() <= 1
    } else {
        tree & question.roots == tree
    });
    for [child, parent] in branches {
        assert_eq!([child, parent].map(|end| tree >> end & 1), [0, 1]);
        let is_it = |link: &&(usize, usize, u64)| {
            (link.0, link.1) == (child.min(parent), child.max(parent))
        };
        (tree, paid) = (tree | 1 << child, paid + question.links.iter().find(is_it).unwrap().2);
    }
    assert_eq!((tree, found.backhaul_cost()), (set, question.has_link_costs.then(|| paid.into())));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_engine_finds_the_optimum_or_refuses(question in questions(10)) {
        assert_finds_the_optimum(&question, &options(ProverKind::Auto, &[]));
    }

    #[test]
    fn the_simplex_prover_does_so_alone(question in questions(11)) {
        assert_finds_the_optimum(&question, &options(ProverKind::Simplex, &["annealing", "counting"]));
    }

    #[test]
    fn the_verifier_accepts_just_the_valid_sets(question in questions(7)) {
        let (graph, valid) = (question.graph(), question.valid_sets());
        for set in 0..1 << question.count {
            prop_assert_eq!(verify(&graph, &labels(set)).is_ok(), valid.contains(&set), "{:?}", labels(set));
        }
    }

    #[test]
    fn a_failure_cuts_off_each_client_that_loses_its_way(question in questions(9), pick: prop::sample::Index) {
        let question = Question { capacity: None, survives: false, skips: false, ..question };
        let valid = question.valid_sets();
        if valid.is_empty() {
            return Ok(());
        }
        let set = *pick.get(&valid);
        let found = failures(&question.graph(), &labels(set)).unwrap();
        for failed in members(set) {
            let left = set & !(1 << failed);
            let pieces = match question.roots {
                0 => members(left).map(|start| question.reached(1 << start, left)).collect(),
                roots => vec![question.reached(roots & left, left)],
            };
            let most = pieces.iter().map(|piece| piece.count_ones()).max().unwrap_or(0);
            let largest = pieces.into_iter().chain([0]).filter(|piece| piece.count_ones() == most);
            let outcome = |kept: Bits| {
                let cut_off = question.short(kept, 0) & !(1 << failed);
                (kept != left || cut_off != 0).then_some(cut_off)
            };
            let own = found.iter().find(|own| own.vertex == failed.to_string()).map(|own| bits_of(&own.cut_off));
            prop_assert!(largest.map(outcome).any(|expected| expected == own), "{failed} of {set:b}: {found:?}");
        }
    }
}

#[cfg(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix))]
proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn cbc_agrees_on_the_engines_model_and_on_the_verifiers(question in questions(8)) {
        assert_finds_the_optimum(&question, &options(ProverKind::Mip, &["annealing", "counting"]));
        let (graph, mut valid) = (question.graph(), question.valid_sets());
        valid.sort_by_key(|&set| question.cost_of(set));
        let worse = valid.iter().find(|&&set| question.cost_of(set) > question.cost_of(valid[0]));
        for (&set, is_least) in valid.first().into_iter().chain(worse).zip([true, false]) {
            match fpls_par::prove(&graph, &labels(set), None).unwrap() {
                fpls_par::Proof::Minimum => prop_assert!(is_least),
                fpls_par::Proof::Cheaper(better) | fpls_par::Proof::Smaller(better) => {
                    prop_assert!(!is_least && valid.contains(&bits_of(&better)))
                }
                undecided => prop_assert!(false, "{undecided:?}"),
            }
        }
    }
}

/// Beyond brute force, where the prover must branch and the tree has cycles too long to see at once. The board asserts that
/// each offer is a cover.
#[test]
fn the_search_alone_reaches_what_the_prover_alone_proves() {
    for way in 0..6 {
        let rng = &mut ChaCha8Rng::seed_from_u64(way);
        let points = Vec::from_iter(
            (0..48)
                .map(|at| [at % 8, at / 8].map(|own| f64::from(own) + rng.random::<f64>() / 2.0)),
        );
        let apart =
            |a: usize, b: usize| (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]);
        let pairs = (0..48).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges = Vec::from_iter(pairs.filter(|&(a, b)| apart(a, b) < 1.7));
        let mut graph = Graph::from_edges(edges.clone()).unwrap();
        if way < 3 {
            let costs =
                edges.iter().map(|&(a, b)| (a, b, Amount::from((100.0 * apart(a, b)) as u64)));
            graph.set_link_costs(costs).unwrap();
        }
        ["0", "47"].iter().filter(|_| way > 0).for_each(|root| graph.add_root(root).unwrap());
        match way {
            2 => graph.set_common_capacity(3.into()).unwrap(),
            3 => graph.set_depth(6).unwrap(),
            4 => graph.survive(),
            _ => {}
        }
        let proved = exact(&graph, &options(ProverKind::Simplex, &["annealing"])).unwrap();
        let mut searching = options(ProverKind::Auto, &[]);
        (searching.restarts, searching.target_cost) = (Some(400), Some(proved.cost()));
        assert!(proved.is_optimal());
        assert_eq!(solve(&graph, &searching).unwrap().cost(), proved.cost(), "{way}");
    }
}

#[test]
fn a_later_candidate_is_not_left_without_its_priced_links() {
    let mut options = fpls_par::ReadOptions::default();
    options.radius = Some(1.0);
    let mut graph = Graph::from_reader(&b"id,x,y\na,0,0\nb,1,0\nc,2,0\n"[..], &options).unwrap();
    graph.set_candidates(&["a", "b"]).unwrap();
    graph.set_backhaul_range(1.5).unwrap();
    graph.set_link_costs([("a", "b", Amount::from(2))]).unwrap();
    let refusal = graph.set_candidates(&["a", "b", "c"]).unwrap_err().to_string();
    assert!(refusal.contains(r#"from "b" to "c", which has no cost"#), "{refusal}");
    assert_eq!(exact(&graph, &Default::default()).unwrap().vertices(), ["b"]);
}
