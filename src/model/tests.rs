//! Backup, capacities and limits, against brute force.

use proptest::prelude::*;

use super::{Guard, Model, Part, SetSystem};
use crate::support::lists::membership;
use crate::testing::aimed::{Goal, all_questions, backups, members, questions, served};
use crate::testing::seeded;

fn choices(system: &SetSystem) -> impl Iterator<Item = Vec<u32>> {
    (0..1 << system.set_count()).map(members)
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_model_exists_just_if_an_answer_does_and_completes_any_choice(question in all_questions(9), choice: u32) {
        let (model, has_answer) = (Model::new(&question.graph()), (0..=question.all()).rev().any(|set| question.accepts(set)));
        prop_assert_eq!(model.is_ok(), has_answer);
        if let Ok(model) = model {
            let (choice, bits) = (choice & question.all(), |sets: Vec<u32>| sets.iter().map(|set| 1 << set).sum());
            let completed = bits(model.completed(members(choice).into_iter()));
            prop_assert!(question.accepts(completed));
            prop_assert!(!question.accepts(choice) || question.value(completed) <= question.value(choice));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn the_covers_of_the_parts_are_the_answers(question in questions(8, backups())) {
        let Ok(model) = Model::new(&question.graph()) else { return Ok(()) };
        let held: u32 = model.parts.iter().flat_map(|part| &part.vertices).map(|vertex| 1 << vertex).sum();
        for set in (0..=question.all()).filter(|set| set & !held == 0 && (question.goal == Goal::Survive || held != 0)) {
            let is_chosen = membership(model.set_count(), &members(set));
            let is_cover = model.parts.iter().all(|part| part.system.is_cover(&part.sets_among(&is_chosen)));
            prop_assert_eq!(is_cover, question.accepts(set), "{:?}", members(set));
        }
    }

    #[test]
    fn the_bound_and_the_rows_of_the_capacities_hold_for_every_cover(question in served(7), draws: [u8; 8]) {
        for Part { system, .. } in Model::new(&question.graph()).map_or(Vec::new(), |model| model.parts) {
            let covers = Vec::from_iter(choices(&system).filter(|choice| system.is_cover(choice)));
            prop_assert!(covers.iter().all(|cover| super::counting(&system) <= system.value_of(cover)));
            if question.is_partial() {
                continue;
            }
            let values = |choice: &[u32]| Vec::from_iter(membership(system.set_count(), choice).into_iter().map(f64::from));
            let point = draws.map(|draw| f64::from(draw % 5) / 4.0);
            let mut rows = [system.supply_cuts(&point, 1.0), system.supply_cuts(&point, 0.8), system.first_supply_rows()].concat();
            let meets_needs = |choice: &Vec<u32>| system.surpluses(choice.iter().copied()).iter().all(|&surplus| surplus >= 0);
            for choice in choices(&system).filter(meets_needs) {
                let broken = system.broken_rows(&membership(system.set_count(), &choice));
                prop_assert!(broken.is_empty() == covers.contains(&choice) && broken.iter().all(|row| row.slack(&values(&choice)) < 0.0));
                rows.extend(broken);
            }
            prop_assert!(covers.iter().all(|cover| rows.iter().all(|row| row.slack(&values(cover)) >= 0.0)));
        }
    }

    #[test]
    fn a_networks_rows_cut_off_their_choice_and_no_cover_and_its_guard_is_exact(question in questions(8, backups())) {
        for Part { system, .. } in Model::new(&question.graph()).map_or(Vec::new(), |model| model.parts) {
            let Some(network) = system.network() else { continue };
            let flags = |choice: &[u32]| membership(system.set_count(), choice);
            let values = |choice: &[u32]| Vec::from_iter(flags(choice).into_iter().map(f64::from));
            let meets_needs = |choice: &Vec<u32>| system.surpluses(choice.iter().copied()).iter().all(|&surplus| surplus >= 0);
            let (covers, others): (Vec<_>, Vec<_>) = choices(&system).filter(meets_needs).partition(|choice| system.is_cover(choice));
            for choice in others {
                let rows = system.broken_rows(&flags(&choice));
                prop_assert!(!rows.is_empty() && rows.iter().all(|row| row.slack(&values(&choice)) < 0.0));
                prop_assert!(covers.iter().all(|cover| rows.iter().all(|row| row.slack(&values(cover)) >= 0.0)));
            }
            let mut guard = Guard::new(network);
            for (cover, set) in covers.iter().flat_map(|cover| (0..system.set_count() as u32).map(move |set| (cover, set))) {
                let flipped = Vec::from_iter((0..system.set_count() as u32).filter(|other| cover.contains(other) != (*other == set)));
                if !cover.contains(&set) {
                    prop_assert!(!guard.may_enter(set, &flags(cover)) || system.is_cover(&flipped));
                } else if meets_needs(&flipped) {
                    prop_assert_eq!(guard.may_leave(set, &flags(cover), 100), system.is_cover(&flipped), "{:?} {}", cover, set);
                    prop_assert!(!guard.may_leave(set, &flags(cover), 1) || system.is_cover(&flipped));
                }
            }
        }
    }
}
