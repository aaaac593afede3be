//! Each rule alone against brute force. Rules that run together hide each other's faults, and random
//! graphs seldom have a rule's pattern beside a role. So the patterns are planted, and the firings
//! are counted. Run with `--nocapture` to see the counts.

use std::collections::BTreeMap;

use rand::Rng;

use super::assert_keeps_the_best;
use super::planted::{FEATURES, Feature, Planted, planted};
use crate::kernel::shared::rule::{FIRINGS, Rule};
use crate::kernel::{Kernel, Transcript};
use crate::model::{Kind, Model, Part};
use crate::testing::aimed::members;

/// The rules of a kind. Roles, and the sets that cost nothing, are settled whichever of them run.
fn rules(kind: Kind) -> &'static [Rule] {
    use Rule::*;
    match kind {
        Kind::Cover => &[OnlySet, ImpliedElement, ContainedSet, BypassedSet, Fold],
        Kind::Spanning => {
            &[SmallSet, ContainedSet, OnlySet, Companions, Chain, CutSet, CutElement, BypassedSet]
        }
        Kind::Linked => &[
            Chain,
            CutSet,
            FreeSet,
            LinkedFixedSets,
            SpareLink,
            ImpliedElement,
            DominatedSet,
            DeadEnd,
            OnlySet,
            Neighbour,
        ],
        Kind::Exclusive => &[OnlySet, ImpliedElement, ContainedSet, IdleSet, TinyPart],
        Kind::Backup => &[NeededSet, ImpliedElement, ContainedSet],
        Kind::Share => &[ContainedSet, TwinElements],
        Kind::Budget => &[UnaffordableSet, ContainedSet, TwinElements],
        Kind::Capacity | Kind::ServedShare | Kind::ServedBudget | Kind::Backhaul | Kind::Tree => {
            &[]
        }
    }
}

/// A few rules have a pattern that the graph does not have until these others have run. They are tried
/// without those too.
fn preparing(kind: Kind, rule: Rule) -> &'static [Rule] {
    use Rule::*;
    let table: [(Kind, &[Rule], &[Rule]); _] = [
        (Kind::Cover, &[OnlySet, Fold], &[ContainedSet, ImpliedElement]),
        (Kind::Spanning, &[OnlySet, CutSet, CutElement], &[ContainedSet, SmallSet]),
        (Kind::Linked, &[FreeSet, LinkedFixedSets, SpareLink, DeadEnd], &[CutSet, OnlySet]),
        (Kind::Linked, &[OnlySet], &[DominatedSet]),
        (Kind::Exclusive, &[OnlySet, IdleSet], &[ContainedSet, ImpliedElement]),
    ];
    table.into_iter().find(|row| row.0 == kind && row.1.contains(&rule)).map_or(&[], |row| row.2)
}

/// Whether a rule is never to fire beside a feature, as its kind or its proof does not allow for it.
fn is_barred(kind: Kind, rule: Rule, feature: Feature) -> bool {
    let lacks_clients =
        matches!(feature, Feature::NonClient | Feature::Candidates | Feature::SkippedClient);
    match kind {
        Kind::Cover | Kind::Exclusive => false,
        // Its chain has sets of three elements in a row, which two hops do not make.
        Kind::Spanning => lacks_clients || (rule, feature) == (Rule::Chain, Feature::TwoHops),
        Kind::Linked => {
            matches!(rule, Rule::Chain | Rule::Neighbour)
                && (lacks_clients || feature == Feature::TwoHops)
        }
        Kind::Backup
        | Kind::Share
        | Kind::Budget
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget
        | Kind::Backhaul
        | Kind::Tree => {
            matches!(feature, Feature::LateRequired | Feature::LateForbidden)
        }
    }
}

/// What `reduce` makes with these rules alone, and how often each fired.
fn with_only(rules: &[Rule], reduce: impl Fn() -> Kernel) -> (Kernel, BTreeMap<Rule, u32>) {
    // The proof of the spare link takes it that no two fixed sets are linked.
    let premise = rules.contains(&Rule::SpareLink).then_some(&Rule::LinkedFixedSets);
    FIRINGS.set(Some(rules.iter().chain(premise).map(|&rule| (rule, 0)).collect()));
    (reduce(), FIRINGS.take().unwrap())
}

/// The kernel that keeps ties has all the best answers, and no other.
fn assert_keeps_the_ties(answers: &[(u64, u32)], kernel: &Kernel) {
    let mut kept = vec![kernel.forced().iter().map(|vertex| 1 << vertex).sum::<u32>()];
    for Part { system, vertices } in &kernel.parts {
        let least = system.cost_of(&super::best_cover(system));
        let choices = (0..1 << vertices.len()).map(members);
        let best = choices.filter(|sets| system.cost_of(sets) == least && system.is_cover(sets));
        let best =
            best.map(|sets| sets.iter().map(|&set| 1 << vertices[set as usize]).sum::<u32>());
        kept = best.flat_map(|own| kept.iter().map(move |other| own | other)).collect();
    }
    kept.sort_unstable();
    let best = answers.iter().filter(|answer| answer.0 == answers[0].0);
    assert_eq!(kept, Vec::from_iter(best.map(|answer| answer.1)));
}

fn keeps_ties_by_rules(model: &Model) -> bool {
    match model.kind {
        Kind::Cover | Kind::Exclusive => true,
        Kind::Spanning
        | Kind::Linked
        | Kind::Backup
        | Kind::Share
        | Kind::Budget
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget
        | Kind::Backhaul
        | Kind::Tree => false,
    }
}

fn assert_each_rule_is_sound(kind: Kind, questions: u32) {
    let (rng, mut counts) = (&mut crate::testing::rng(36), BTreeMap::new());
    for _ in 0..questions {
        let Planted { features, question, model } = planted(kind, rng);
        let Some(model) = model else {
            assert_eq!(question.answers(), [], "{question:?}");
            continue;
        };
        if model.kind != kind {
            continue;
        }
        let answers = question.answers();
        let check = |rules: &[Rule], transcript: fn() -> Transcript| {
            let (kernel, firings) =
                with_only(rules, || Kernel::new(&model, transcript(), &|| false));
            if firings.values().any(|&count| count > 0) {
                assert_keeps_the_best(&question, answers[0].0, &model, &kernel);
            }
            firings
        };
        for &rule in rules(kind) {
            let mut fired = check(&[rule], Transcript::default)[&rule];
            if let others @ [_, ..] = preparing(kind, rule) {
                fired += check(&[&[rule], others].concat(), Transcript::default)[&rule];
            }
            features
                .iter()
                .for_each(|&feature| *counts.entry((rule, feature)).or_insert(0) += fired);
        }
        // Each rule also meets what any of the others have left.
        let some = Vec::from_iter(rules(kind).iter().copied().filter(|_| rng.random()));
        check(&some, Transcript::default);
        check(rules(kind), Transcript::default);
        check(rules(kind), Transcript::on);
        if keeps_ties_by_rules(&model) {
            let all = rules(Kind::Exclusive);
            for rules in all.chunks(1).chain([all]) {
                let (kernel, firings) = with_only(rules, || Kernel::with_ties(&model, &|| false));
                if firings.values().any(|&count| count > 0) {
                    assert_keeps_the_ties(&answers, &kernel);
                }
            }
        }
    }
    println!("{kind:?}, beside {FEATURES:?}");
    let mut amiss = Vec::new();
    for &rule in rules(kind) {
        let row = FEATURES.map(|feature| counts.get(&(rule, feature)).copied().unwrap_or(0));
        println!("{:>16} {row:5?}", format!("{rule:?}"));
        let cells = FEATURES.into_iter().zip(row);
        amiss.extend(
            cells
                .filter(|&(it, count)| (count == 0) != is_barred(kind, rule, it))
                .map(|cell| (rule, cell)),
        );
    }
    assert_eq!(amiss, [], "these never fired, or fired where they are barred");
}

#[test]
fn each_rule_of_set_cover() {
    assert_each_rule_is_sound(Kind::Cover, 1500);
}

#[test]
fn each_spanning_rule() {
    assert_each_rule_is_sound(Kind::Spanning, 2500);
}

#[test]
fn each_linked_rule() {
    assert_each_rule_is_sound(Kind::Linked, 6000);
}

#[test]
fn each_exclusive_rule() {
    assert_each_rule_is_sound(Kind::Exclusive, 1500);
}

#[test]
fn each_rule_of_backup() {
    assert_each_rule_is_sound(Kind::Backup, 1500);
}

#[test]
fn each_rule_of_a_share_or_a_budget() {
    assert_each_rule_is_sound(Kind::Share, 700);
    assert_each_rule_is_sound(Kind::Budget, 700);
}
