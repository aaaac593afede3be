use proptest::prelude::*;

use super::SharedSearch;
use super::layout::Districts;
use crate::model::Model;
use crate::question::problem::Problem;
use crate::search::annealing::anneal;
use crate::search::annealing::cooling::Cooling;
use crate::search::shared::Outcome;
use crate::search::shared::greedy::construct;
use crate::testing::{Sample, Unsupervised, rng, seeded};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_covers_of_the_districts_make_a_cover_of_the_whole(
        sample in prop_oneof![
            (20..200u32).prop_map(Sample::cycle),
            (4..20u32).prop_map(Sample::grid),
            (30..300u32).prop_map(Sample::with_hubs),
        ],
        size in 1..30usize,
        seed: u64,
    ) {
        let (system, mut rng) = (sample.system(), rng(seed));
        // Every fifth set is there to spare, as in the middle of an annealing.
        let mut cover = construct(&system, |_| false, &[], &mut rng, &|| false).unwrap();
        cover.extend(Vec::from_iter((0..sample.count).step_by(5).filter(|set| !cover.contains(set))));
        let districts = Districts::new(&system, &cover, size, &mut rng);
        let mut union = Vec::new();
        for district in 0..districts.sets.len() as u32 {
            if districts.elements[district].len() <= 2 {
                union.extend(&districts.sets[district]);
                continue;
            }
            let (part, start) = districts.extract(district, &system);
            prop_assert!(part.system.is_cover(&start));
            let other = construct(&part.system, |_| false, &[], &mut rng, &|| false).unwrap();
            union.extend(other.iter().map(|&set| part.vertices[set as usize]));
        }
        prop_assert!(system.is_cover(&union));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn annealing_each_window_by_itself_leaves_a_cover_of_the_whole(
        sample in prop_oneof![(20..200u32).prop_map(Sample::cycle), (4..20u32).prop_map(Sample::grid)],
        aim in 0..8usize,
        threads in 2..5usize,
        seed: u64,
    ) {
        let mut graph = sample.graph();
        let problem = [Problem::WeaklyConnected, Problem::Connected, Problem::Plain, Problem::Plain][if aim == 7 { 1 } else { aim / 2 }];
        graph.set_problem(problem, 1).unwrap();
        match aim {
            0 | 2 | 4 => graph.set_least_cover(2).unwrap(),
            1 | 3 => graph.survive(),
            5 => graph.set_budget(u64::from(sample.count / 8).into()),
            6 => graph.set_share(80.into()).unwrap(),
            _ => {}
        }
        let system = &if aim == 7 { sample.linked() } else { Model::new(&graph).unwrap().parts[0].system.clone() };
        let start = system.completed(Vec::new());
        let (mut search, cooling) = (SharedSearch::new(system, &start, threads, rng(seed)), Cooling::new(2.0..4.0, system, &start));
        search.cover.clone_from(&start);
        for _ in 0..4 {
            search.epoch(100 * system.entries() as u64, &Unsupervised, |stint| {
                let (cover, outcome) = anneal(stint, &cooling);
                Outcome { cover, ..outcome }
            });
            prop_assert!(system.is_cover(&search.cover));
        }
    }
}
