//! `--stats` and `--without`.

use fpls_par::{Amount, Error, Graph, Solution, SolveOptions, StopReason, exact, solve};
use proptest::prelude::*;

use crate::command::Folder;
use crate::plans::plans;
use crate::posed::{Posed, problems};
use crate::small_graphs::{Sample, seeded};

const SEARCHES: [&str; 5] = ["cores", "beliefs", "swapping", "annealing", "weighting"];
const PROVERS: [&str; 9] = [
    "relax-and-cut",
    "regions",
    "cliques",
    "branch",
    "simplex",
    "sweep",
    "decomposition",
    "maxsat",
    "mip",
];
const OTHERS: [&str; 6] =
    ["recombination", "reductions", "greedy", "counting", "lagrangian", "ascent"];

fn without<'a>(names: impl IntoIterator<Item = &'a str>) -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.threads, options.without) = (Some(2), names.into_iter().map(String::from).collect());
    options
}

fn names(solution: &Solution) -> Vec<&str> {
    solution.stats().iter().map(|stats| stats.name.as_str()).collect()
}

fn all_but<const N: usize>(
    names: [&'static str; N],
    kept: &'static str,
) -> impl Iterator<Item = &'static str> {
    names.into_iter().filter(move |&name| name != kept)
}

#[test]
fn the_gains_add_up_to_the_bound_and_each_prover_is_credited_under_its_own_name() {
    let graph = Graph::from_edges(Sample::tangle(50).pairs()).unwrap();
    for prover in ["branch", "simplex", "sweep"] {
        let found = exact(&graph, &without(all_but(PROVERS, prover))).unwrap();
        assert_eq!(
            found.stats().iter().map(|stats| stats.bound_gain).sum::<Amount>(),
            found.cost()
        );
        let last = found.stats().last().unwrap();
        assert!(last.name == prover && last.bound_gain > Amount::from(0) && last.turns > 0);
        assert_eq!(Vec::from_iter(found.provers().iter().map(ToString::to_string)), [prover]);
    }
}

#[test]
fn cuts_alone_prove_a_plain_optimum_that_the_first_bound_misses() {
    // A ring of cycles of seven, whose relaxation takes a third of each vertex.
    let cycle = |first: u32| (0..7).map(move |at| (first + at, first + (at + 1) % 7));
    let ring = (0..120).flat_map(|at| cycle(7 * at).chain([(7 * at, 7 * ((at + 1) % 120))]));
    let mut graph = Graph::from_edges(ring).unwrap();
    graph.set_problem(fpls_par::Problem::Plain, 1).unwrap();
    let off = all_but(PROVERS, "relax-and-cut").chain(["reductions"]);
    let found = exact(&graph, &without(off)).unwrap();
    let cuts = found.stats().iter().find(|stats| stats.name == "relax-and-cut").unwrap();
    assert!(found.is_optimal() && cuts.bound_gain > Amount::from(0), "{:?}", found.stats());
    assert_eq!(found.size(), exact(&graph, &without(["relax-and-cut"])).unwrap().size());
}

#[test]
fn recombination_gains_from_two_initial_solutions() {
    let graph = Graph::from_edges(Sample::tangle(300).pairs()).unwrap();
    let parents = [1, 2].map(|seed| {
        let mut options = without([]);
        (options.algorithm, options.seed) = (fpls_par::Algorithm::Mwcds, seed);
        solve(&graph, &options).unwrap()
    });
    let best = parents.iter().map(Solution::size).min().unwrap();
    let gain = |off: &[&str]| {
        let mut options = without(off.iter().copied());
        parents.iter().for_each(|parent| options.go_on_from(&graph, parent));
        options.target = Some(best - 1);
        let found = solve(&graph, &options).unwrap();
        let own = found.stats().iter().find(|stats| stats.name == "recombination");
        own.map(|stats| stats.cost_gain > Amount::from(0))
    };
    assert_eq!([gain(&[]), gain(&["recombination"])], [Some(true), None]);
}

#[test]
fn each_search_alone_improves_on_the_greedy_cover() {
    let mut graph = Graph::from_edges(Sample::tangle(1500).pairs()).unwrap();
    graph.set_problem(fpls_par::Problem::Plain, 1).unwrap();
    let run = |kept| {
        let mut options = without(all_but(SEARCHES, kept));
        options.restarts = Some(96);
        solve(&graph, &options).unwrap()
    };
    let greedy = run("").size();
    for search in all_but(SEARCHES, "cores") {
        let found = run(search);
        let gain = found.stats().iter().find(|stats| stats.name == search).unwrap().cost_gain;
        assert!(found.size() < greedy && gain > Amount::from(0), "{search}");
        assert_eq!(
            found.stats().iter().map(|stats| stats.cost_gain).sum::<Amount>(),
            Amount::from((greedy - found.size()) as u64)
        );
    }
}

#[test]
fn a_run_with_no_method_left_ends_by_itself() {
    let graph = Graph::from_edges(Sample::tangle(60).pairs()).unwrap();
    let nothing = without(SEARCHES.into_iter().chain(PROVERS).chain(OTHERS));
    assert_eq!(solve(&graph, &nothing).unwrap().stop_reason(), StopReason::Stalled);
    let found = exact(&graph, &nothing).unwrap();
    assert_eq!((found.stop_reason(), found.stats()), (StopReason::GaveUp, &[][..]));
    let refusal = exact(&graph, &without(["magic"])).unwrap_err();
    assert!(matches!(refusal, Error::Invalid(_)) && refusal.options() == ["without"]);
}

#[test]
fn the_command_shows_its_methods_only_when_asked() {
    let folder = Folder::with(&Sample::tangle(50));
    let plain = &folder.run("exact graph.txt").exits(0).json()["run"];
    assert!(plain.get("methods").is_none() && plain.get("idle_seconds").is_none());
    let ended = folder.run("exact graph.txt --stats --without mip,maxsat -o sol.json").exits(0);
    ended.says("bound gain").says("removed").says("(idle)");
    let run = &folder.json("sol.json")["run"];
    assert_eq!(run["algorithm"], "exact without maxsat,mip");
    let thread_seconds = run["seconds"].as_f64().unwrap() * run["threads"].as_f64().unwrap();
    assert!((0.0..thread_seconds).contains(&run["idle_seconds"].as_f64().unwrap()));
    let reductions = &run["methods"][0];
    assert!(
        reductions["name"] == "reductions"
            && reductions["turns"] == 1
            && reductions["removed"]["sets"].is_u64()
    );
    let loaded = Solution::load(folder.path("sol.json")).unwrap();
    assert_eq!(loaded.stats().len(), run["methods"].as_array().unwrap().len());
    folder.run("solve graph.txt --without age").exits(2).says("--algorithm fpls");
    folder.run("solve graph.txt --algorithm fpls --without sweep").exits(2).says("default engine");
    folder.run("exact graph.txt --prover sweep --without sweep").exits(2);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn methods_that_are_switched_off_at_random_leave_every_answer_right(
        plan in plans(12),
        (problem, hops) in problems(),
        off: u32,
        is_exact in prop::bool::weighted(0.8),
    ) {
        let (posed, mut graph) = (Posed::new(&plan, problem, hops), plan.graph());
        graph.set_problem(problem, hops).unwrap();
        let all = SEARCHES.into_iter().chain(PROVERS).chain(OTHERS);
        let off = Vec::from_iter(all.enumerate().filter(|(at, _)| off >> at & 1 == 1).map(|(_, name)| name));
        let mut options = without(off.iter().copied());
        options.restarts = Some(3);
        let found = if is_exact { exact(&graph, &options) } else { solve(&graph, &options) };
        let Some(optimum) = posed.optimum() else {
            prop_assert!(matches!(found, Err(Error::NoAnswer(..) | Error::Infeasible(..) | Error::Invalid(_))));
            return Ok(());
        };
        let found = found.unwrap();
        let members = Vec::from_iter(found.vertices().iter().map(|label| label.parse().unwrap()));
        prop_assert!(posed.accepts(&members) && found.cost_bound() <= optimum);
        prop_assert!(names(&found).iter().all(|name| !off.contains(name)));
        prop_assert!(found.is_optimal() || !is_exact || off.contains(&"branch"));
    }

    #[test]
    fn a_proof_from_several_initial_solutions_finds_the_optimum(
        plan in plans(12),
        (problem, hops) in problems(),
        masks: [u32; 24],
    ) {
        let (posed, mut graph) = (Posed::new(&plan, problem, hops), plan.graph());
        graph.set_problem(problem, hops).unwrap();
        let chosen = |mask: u32| Vec::from_iter((0..graph.vertex_count() as u32).filter(|at| mask >> at & 1 == 1));
        let parents = masks.into_iter().map(chosen).filter(|members| posed.accepts(members)).take(3);
        let mut options = without([]);
        options.initial = parents.map(|members| members.iter().map(u32::to_string).collect()).collect();
        if options.initial.len() > 1 {
            let found = exact(&graph, &options).unwrap();
            let members = Vec::from_iter(found.vertices().iter().map(|label| label.parse().unwrap()));
            prop_assert!(posed.accepts(&members) && Some(found.cost()) == posed.optimum());
        }
    }
}

#[test]
fn cores_alone_improve_on_the_greedy_cover_of_many_sets() {
    use rand::SeedableRng;
    let (folder, rng) = (Folder::new(), &mut rand_chacha::ChaCha8Rng::seed_from_u64(1));
    let line = |cost: u32, elements: Vec<usize>| {
        format!(
            "{cost} {} {}\n",
            elements.len(),
            Vec::from_iter(elements.iter().map(|at| (at + 1).to_string())).join(" ")
        )
    };
    let sets = (0..1000).map(|_| {
        line(rand::Rng::random_range(rng, 8..12), rand::seq::index::sample(rng, 100, 6).into_vec())
    });
    folder.write("sets.txt", format!("100 1000\n{}", String::from_iter(sets)));
    let flags = "--format rail --restarts 24 --threads 1 --stats --without beliefs,swapping,annealing,weighting";
    let found = folder.run(&format!("solve sets.txt {flags}")).exits(0).json();
    let cores =
        found["run"]["methods"].as_array().unwrap().iter().find(|method| method["name"] == "cores");
    assert!(cores.unwrap()["cost_gain"].as_u64() > Some(0));
}
