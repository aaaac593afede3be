use std::time::Instant;

use proptest::prelude::*;

use super::feedback::FrequencyPool;
use super::regions::Regions;
use super::{Board, Run, Stop};
use crate::graph::pricing::Pricing;
use crate::kernel::Kernel;
use crate::options::SolveOptions;
use crate::search::construction::construct;
use crate::search::fpls::outer;
use crate::testing::{Sample, rng, seeded};

#[test]
fn a_restarts_add_frequency_steers_another_threads_construction() {
    let (graph, started) = (Sample::grid(12).graph(), Instant::now());
    let options = SolveOptions { restarts: Some(2), ..SolveOptions::default() };
    let pricing = Pricing::new(&graph).unwrap();
    let (board, stop) = (
        Board::new(&graph, &pricing, started, crossbeam_channel::bounded(1).0),
        Stop::new(&options, &pricing, started, false),
    );
    let run = Run {
        graph: &graph,
        pricing,
        options: &options,
        threads: 2,
        initial: Vec::new(),
        board,
        stop,
    };
    let part = &run
        .board
        .install(Kernel::unreduced(&graph, &run.pricing), vec![((0..144).collect(), 1)])
        .parts[0];
    let on_a_new_thread = |pool: &FrequencyPool, number| {
        std::thread::scope(|scope| {
            scope.spawn(|| outer::restart(part, pool, number, &run.overseer(0))).join().unwrap()
        })
    };

    let mut pool = FrequencyPool::default();
    on_a_new_thread(&pool, 0);
    assert!(pool.table().is_empty(), "a generation reads the pool as it was when it began");
    pool.begin_generation(1);
    assert!(pool.table().iter().sum::<u32>() >= 1000);
    let steered = on_a_new_thread(&pool, 1);
    assert_eq!(steered, on_a_new_thread(&pool, 1));
    pool.begin_generation(2);
    assert!(pool.table().is_empty(), "an even generation starts afresh");
    assert_ne!(steered, on_a_new_thread(&pool, 1));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_covers_of_the_regions_make_a_cover_of_the_whole(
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
        let regions = Regions::new(&system, &cover, size, &mut rng);
        let mut union = Vec::new();
        for region in 0..regions.sets.len() as u32 {
            if regions.elements[region].len() <= 2 {
                union.extend(&regions.sets[region]);
                continue;
            }
            let (part, start) = regions.extract(region, &system);
            prop_assert!(part.system.is_cover(&start));
            let other = construct(&part.system, |_| false, &[], &mut rng, &|| false).unwrap();
            union.extend(other.iter().map(|&set| part.vertices[set as usize]));
        }
        prop_assert!(system.is_cover(&union));
    }
}
