//! **Cut set.** Call a set an *anchor* if each cover has it or, with one hop, a set linked to it. If
//! the links between two anchors all lead through a third set, then a cover without that set would
//! lie on one side of it, and miss the other anchor. So that set is in every cover.

use crate::kernel::shared::rule::Rule;
use crate::support::lists::Lists;

const UNSEEN: u32 = u32::MAX;

/// The cut sets, by Tarjan's search. Some may be named more than once.
pub(super) fn cut_sets(links: &Lists, is_anchor: &[bool]) -> Vec<u32> {
    let (mut entered, mut clock, mut cuts) = (vec![UNSEEN; links.len()], 0, Vec::new());
    // A search starts at an anchor, so there is one above every other set.
    for root in (0..links.len() as u32).filter(|&set| is_anchor[set as usize]) {
        if entered[root as usize] != UNSEEN {
            continue;
        }
        // Each set on the path has its next link, the earliest set that its subtree reaches, and
        // whether that has an anchor.
        let (mut path, mut anchored_sides) = (vec![(root, 0, clock, true)], 0);
        (entered[root as usize], clock) = (clock, clock + 1);
        while let Some((set, next, low, has_anchor)) = path.last_mut() {
            if let Some(&other) = links[*set].get(*next as usize) {
                *next += 1u32;
                if entered[other as usize] == UNSEEN {
                    path.push((other, 0, clock, is_anchor[other as usize]));
                    (entered[other as usize], clock) = (clock, clock + 1);
                } else {
                    *low = entered[other as usize].min(*low);
                }
                continue;
            }
            let (child_low, child_has_anchor) = (*low, *has_anchor);
            path.pop();
            let Some((parent, _, low, has_anchor)) = path.last_mut() else { break };
            (*low, *has_anchor) = (child_low.min(*low), *has_anchor || child_has_anchor);
            if child_has_anchor && child_low >= entered[*parent as usize] {
                anchored_sides += u32::from(*parent == root);
                let is_cut = *parent != root || anchored_sides > 1;
                cuts.extend((is_cut && Rule::CutSet.fires()).then_some(*parent));
            }
        }
    }
    cuts
}
