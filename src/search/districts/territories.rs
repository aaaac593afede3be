//! A window of a linked cover, as a linked system.
//!
//! Within the window the cover falls into *pieces*, which are connected only outside it. Each set joins
//! the *territory* of a nearest piece, and keeps only its links within that. One more set, the *hub*, is
//! linked to a fixed set of each piece. So in any cover of this system, the sets of each territory are
//! connected among themselves and include its fixed ones. The whole then stays connected.

use crate::support::lists::Lists;

const NONE: u32 = u32::MAX;

/// The links among the `sets`, by their places, and then those of the hub. The first `free` are the
/// window's own. The chosen sets that are linked to those are appended.
pub(super) fn links(whole: &Lists, sets: &mut Vec<u32>, is_chosen: &[bool]) -> Lists {
    let (free, mut places) = (sets.len(), vec![NONE; whole.len()]);
    (0..).zip(&*sets).for_each(|(place, &set)| places[set as usize] = place);
    for at in 0..free {
        for &other in whole[sets[at]].iter().filter(|&&other| is_chosen[other as usize]) {
            if places[other as usize] == NONE {
                places[other as usize] = sets.len() as u32;
                sets.push(other);
            }
        }
    }
    let near = |place: u32| {
        whole[sets[place as usize]]
            .iter()
            .map(|&other| places[other as usize])
            .filter(|&other| other != NONE)
    };
    let is_member = |place: u32| is_chosen[sets[place as usize] as usize];

    // A territory is named by the last set of its piece, which is fixed unless the piece is the whole cover.
    let (hub, mut territories, mut reached) =
        (sets.len() as u32, vec![NONE; sets.len()], Vec::new());
    let spread = |reached: &mut Vec<u32>,
                  from: usize,
                  territories: &mut [u32],
                  is_open: &dyn Fn(u32) -> bool| {
        for at in from.. {
            let Some(&place) = reached.get(at) else { break };
            for other in near(place).filter(|&other| is_open(other)) {
                if territories[other as usize] == NONE {
                    territories[other as usize] = territories[place as usize];
                    reached.push(other);
                }
            }
        }
    };
    for place in (0..hub).rev().filter(|&place| is_member(place)) {
        if territories[place as usize] == NONE {
            territories[place as usize] = place;
            reached.push(place);
            let from = reached.len() - 1;
            spread(&mut reached, from, &mut territories, &is_member);
        }
    }
    spread(&mut reached, 0, &mut territories, &|_| true);

    let (mut links, names_one) = (Lists::new(), |place: u32| territories[place as usize] == place);
    for place in 0..hub {
        let own =
            near(place).filter(|&other| territories[other as usize] == territories[place as usize]);
        links.push(own.chain(names_one(place).then_some(hub)));
    }
    links.push((0..hub).filter(|&place| names_one(place)));
    links.sort_and_dedup();
    links
}
