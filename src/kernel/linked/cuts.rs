//! **Cut set.** Call a set an *anchor* if each cover has it or, with one hop, a set linked to it. If
//! the links between two anchors all lead through a third set, then a cover without that set would
//! lie on one side of it, and miss the other anchor. So that set is in every cover.

use crate::kernel::shared::rule::Rule;
use crate::support::depth_first::{DepthFirst, Step};
use crate::support::lists::Lists;

/// Some may be named more than once.
pub(super) fn cut_sets(links: &Lists, is_anchor: &[bool]) -> Vec<u32> {
    let (mut search, mut has_anchor_below, mut cuts) =
        (DepthFirst::default(), is_anchor.to_vec(), Vec::new());
    search.reset(links.len());
    // A search starts at an anchor, so there is one above every other set.
    for root in (0..links.len() as u32).filter(|&set| is_anchor[set as usize]) {
        let mut anchored_sides = 0;
        let visit = |step| match step {
            Step::Leave { node, parent, hangs } if has_anchor_below[node as usize] => {
                has_anchor_below[parent as usize] = true;
                anchored_sides += u32::from(parent == root);
                let is_cut = hangs && (parent != root || anchored_sides > 1);
                cuts.extend((is_cut && Rule::CutSet.fires()).then_some(parent));
            }
            _ => {}
        };
        search.search(root, |set| &links[set], |_, other| Some(other), visit);
    }
    cuts
}
