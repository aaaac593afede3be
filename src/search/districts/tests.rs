use proptest::prelude::*;

use super::layout::Districts;
use crate::search::shared::greedy::construct;
use crate::testing::{Sample, rng, seeded};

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
