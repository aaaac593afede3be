//! Backup, failures, capacities and limits, against brute force.

use fpls_par::{Amount, Error, Problem, Proof, ProverKind, Solution, SolveOptions};
use proptest::prelude::*;

use crate::aimed::{Aimed, Goal, all_questions, backups, members, questions};
use crate::command::Folder;
use crate::family::labels;
use crate::small_graphs::seeded;

fn bits(labels: &[String]) -> u32 {
    labels.iter().map(|label| 1 << label.parse::<u32>().unwrap()).sum()
}

/// The solution's value and its bound, as [`Aimed::value`] has them.
fn value_and_bound(question: &Aimed, found: &Solution) -> [u64; 2] {
    let missed = |covered: Option<Amount>| {
        question.demand(question.all()) as f64 - covered.unwrap().to_f64()
    };
    match question.goal {
        Goal::Budget(_) => {
            [found.covered(), found.covered_bound()].map(|covered| missed(covered) as u64)
        }
        _ => [found.cost(), found.cost_bound()].map(|cost| cost.to_f64() as u64),
    }
}

/// No head is over its capacity, none gives a client more than its demand, and as much is served as can be.
fn assert_shared_out(question: &Aimed, found: &Solution) {
    let (served, set) = (found.served(), bits(found.vertices()));
    let number = |label: &String| label.parse::<usize>().unwrap();
    for (head, load) in found.loads() {
        assert!(load <= question.capacities[number(&head)].into());
        assert_eq!(load, served.iter().filter(|own| own.1 == head).map(|own| own.2).sum());
    }
    if !question.capacities.is_empty() {
        assert!(
            served
                .iter()
                .all(|(client, _, amount)| *amount <= question.sites[number(client)].demand.into())
        );
        let no_room = Aimed { capacities: vec![0; question.sites.len()], ..question.clone() };
        let all = served.iter().map(|own| own.2).sum::<Amount>();
        assert_eq!(all, (no_room.unserved(set) - question.unserved(set)).into());
    }
}

fn is_better(proof: Proof) -> bool {
    matches!(proof, Proof::Cheaper(_) | Proof::CoversMore(_))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_verifier_accepts_just_what_the_definition_does(question in all_questions(7)) {
        let graph = question.graph();
        for set in 0..=question.all() {
            prop_assert_eq!(fpls_par::verify(&graph, &labels(&members(set))).is_ok(), question.accepts(set), "{:?}", members(set));
        }
    }

    #[test]
    fn the_failures_are_those_that_removing_each_vertex_shows(question in questions(8, backups())) {
        let question = Aimed { hops: 1, ..question };
        let (graph, all) = (question.graph(), question.all());
        for set in (0..=all).filter(|&set| question.respects_roles(set) && question.holds(set, all)) {
            let failures = fpls_par::failures(&graph, &labels(&members(set))).unwrap();
            prop_assert_eq!(bits(&Vec::from_iter(failures.iter().map(|failure| failure.vertex.clone()))), question.failures(set));
            for failure in failures {
                let (present, cut_off) = (all & !bits(&[failure.vertex]), bits(&failure.cut_off));
                let (pieces, short) = (question.pieces(set, present), question.short(set, present));
                let served_by = |piece: u32| {
                    let near = members(piece).iter().fold(0, |near, &member| near | question.links[member as usize] & !set);
                    piece | if question.problem == Problem::Connected { near } else { 0 }
                };
                let clients = members(present).into_iter().filter(|&client| question.sites[client as usize].need > 0);
                let clients: u32 = clients.map(|client| 1 << client).sum();
                prop_assert!(failure.is_complete && short & !cut_off == 0);
                let mut is_in_a_piece = 0;
                for connected in pieces.chunk_by(|a, b| a.0 == b.0) {
                    let served = connected.iter().fold(0, |all, &(_, piece)| all | served_by(piece)) & clients;
                    let largest = connected.iter().map(|(_, piece)| piece.count_ones()).max();
                    let leaves_just_those = |&(_, piece): &(u32, u32)| {
                        Some(piece.count_ones()) == largest && cut_off & served & !short == served & !served_by(piece) & !short
                    };
                    prop_assert!(connected.iter().any(leaves_just_those), "{:?}", members(set));
                    is_in_a_piece |= served;
                }
                prop_assert_eq!(cut_off & !short & !is_in_a_piece, 0);
            }
        }
    }

    #[test]
    fn runs_with_methods_switched_off_at_random_agree_with_brute_force(question in all_questions(11), off: u8, seed: u64) {
        let (graph, answers, mut options) = (question.graph(), question.answers(), SolveOptions::default());
        let names = ["reductions", "greedy", "counting", "annealing", "weighting", "lagrangian", "mip"];
        options.without = members(off.into()).iter().filter_map(|&at| Some(names.get(at as usize)?.to_string())).collect();
        (options.threads, options.seed) = (Some(1 + usize::from(off >> 7)), seed);
        let Some(&(best, _)) = answers.first() else {
            let refusal = fpls_par::exact(&graph, &options).unwrap_err();
            prop_assert!(matches!(refusal, Error::Infeasible(..) | Error::NoAnswer(..) | Error::Unreachable(_) | Error::Invalid(_)), "{refusal}");
            return Ok(());
        };
        let proved = fpls_par::exact(&graph, &options).unwrap();
        prop_assert!(proved.is_optimal() && question.accepts(bits(proved.vertices())));
        prop_assert_eq!(value_and_bound(&question, &proved), [best; 2]);
        prop_assert!(!question.is_partial() || !question.capacities.is_empty() || bits(proved.uncovered()) == question.short(bits(proved.vertices()), question.all()));

        assert_shared_out(&question, &proved);

        options.restarts = Some(4);
        let found = fpls_par::solve(&graph, &options).unwrap();
        prop_assert!(question.accepts(bits(found.vertices())) && value_and_bound(&question, &found)[1] <= best);
        let folder = Folder::new();
        found.save(folder.path("plan.json")).unwrap();
        let loaded = Solution::load(folder.path("plan.json")).unwrap();
        prop_assert_eq!((loaded.question(), value_and_bound(&question, &loaded)), (found.question(), value_and_bound(&question, &found)));
        prop_assert!(loaded.svg().unwrap().starts_with("<svg"));
    }

    #[test]
    fn the_simplex_prover_alone_improves_on_the_next_best_answer(question in all_questions(11)) {
        let (graph, answers) = (question.graph(), question.answers());
        if let Some(&(best, set)) = answers.first().filter(|_| question.goal != Goal::Cover || !question.capacities.is_empty() || question.sites.iter().any(|site| site.need > 1)) {
            let prove = |set: u32| fpls_par::prove_with(&graph, &labels(&members(set)), ProverKind::Simplex, None).unwrap();
            prop_assert_eq!(prove(set), Proof::Minimum);
            prop_assert!(answers.iter().find(|(value, _)| *value > best).is_none_or(|&(_, next)| is_better(prove(next))));
        }
    }
}

#[cfg(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix))]
proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn both_mips_improve_on_the_next_best_answer(question in all_questions(10)) {
        let (graph, answers) = (question.graph(), question.answers());
        if let Some(&(best, set)) = answers.first() {
            let prove = |set: u32| fpls_par::prove(&graph, &labels(&members(set)), None).unwrap();
            prop_assert_eq!(prove(set), Proof::Minimum);
            prop_assert!(answers.iter().find(|(value, _)| *value > best).is_none_or(|&(_, next)| is_better(prove(next))));
            let mut options = SolveOptions::default();
            (options.prover, options.without) = (ProverKind::Mip, ["annealing", "weighting", "reductions"].map(String::from).into());
            prop_assert_eq!(value_and_bound(&question, &fpls_par::exact(&graph, &options).unwrap()), [best; 2]);
        }
    }
}
