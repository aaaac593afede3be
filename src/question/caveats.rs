//! Why the best answer to a question may not be what the user takes it for.

use super::amount::Amount;
use super::{Graph, check};
use crate::support::error::some_quoted;

impl Graph {
    pub(crate) fn warnings_of_question(&self) -> Vec<String> {
        [self.fallen_apart(), self.skips_more(), self.covers_nobody(), self.unpriced_additions()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Whether it matters that the graph falls apart. Candidates that need not be connected form no network.
    pub(super) fn is_network(&self) -> bool {
        self.variant().must_connect() || self.variant().is_backbone() || !self.has_candidates()
    }

    fn fallen_apart(&self) -> Option<String> {
        self.earlier().filter(|_| {
            self.component_count > 1
                && self.is_network()
                && !self.spec.shortest_reach
                && !self.has_backhaul()
        })?;
        let is_kept = self.membership(&self.largest_members());
        let cut_off = Vec::from_iter(self.vertices().filter(|&vertex| !is_kept[vertex as usize]));
        Some(format!(
            "the network is in {} components, which no repair can connect; vertices cut off from the largest: {}",
            self.component_count,
            some_quoted(&self.labels_of(&cut_off))
        ))
    }

    fn skips_more(&self) -> Option<String> {
        let before = foldhash::HashSet::from_iter(&self.earlier()?.skipped);
        let mut more = self.labels_of(&check::skipped(self));
        more.retain(|label| !before.contains(label));
        (!more.is_empty()).then(|| {
            format!(
                "the repair skips more clients than the earlier set is known to have skipped, so it may look cheaper only because it serves fewer: {}",
                some_quoted(&more)
            )
        })
    }

    /// Under a budget, or if all are skipped, the empty set is then optimal.
    fn covers_nobody(&self) -> Option<String> {
        let budget = self.spec.budget;
        if budget.is_none() && !self.siting.skips_unreachable || self.spec.shortest_reach {
            return None;
        }
        let (charges, allowed) = (
            self.charges().ok()?,
            Vec::from_iter(self.vertices().filter(|&vertex| self.is_allowed(vertex))),
        );
        let required = check::sites(self).ok()?.required;
        let spent: u128 = required.iter().map(|&vertex| u128::from(charges[vertex as usize])).sum();
        let mut affordable = allowed.clone();
        affordable.retain(|&vertex| {
            let cost = Amount::from_millionths(spent + u128::from(charges[vertex as usize]));
            budget.is_none_or(|budget| cost <= budget) || required.binary_search(&vertex).is_ok()
        });
        let clients = self.vertices().filter(|&vertex| self.is_client(vertex)).count();
        let covers_none = |members: &[u32]| match check::covered(self, members) {
            Some([covered, demand]) => covered == Amount::default() && demand > covered,
            None => clients > 0 && !self.has_backup() && check::skipped(self).len() == clients,
        };
        covers_none(&affordable).then(|| match covers_none(&allowed) {
            true if !self.roots().is_empty() => "no client can be covered, as no candidate that reaches one has a way to a root".into(),
            true => "no client can be covered, as no candidate reaches one; if cover goes further than one link, give --within or --hops, and else check the radius or the thresholds".into(),
            false => "no client can be covered, as the budget buys no candidate that reaches one".into(),
        })
    }
}
