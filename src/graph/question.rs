//! The question in one sentence.

use super::Graph;
use super::costs_and_roles::Role;
use super::problem::Problem;

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

impl Graph {
    /// As in "the fewest of 158 candidates that cover each of 264 clients". `skipped` clients are
    /// unreachable.
    pub(crate) fn question(&self, skipped: usize) -> String {
        let (siting, count) = (&self.siting, |test: fn(&Self, u32) -> bool| {
            self.vertices().filter(|&v| test(self, v)).count()
        });
        let (candidates, clients) = (count(Self::is_candidate), count(Self::is_client));
        let has_sides = candidates.min(clients) < self.vertex_count();
        let mut text = format!(
            "the {} of {} that cover each of {}",
            if self.is_priced() { "cheapest" } else { "fewest" },
            if has_sides {
                counted(candidates, "candidate", "candidates")
            } else {
                counted(candidates, "vertex", "vertices")
            },
            match (skipped, has_sides) {
                (0, true) => counted(clients, "client", "clients"),
                (0, false) => "them".into(),
                _ => format!("the {} reachable clients of {clients}", clients - skipped),
            }
        );
        let unit = if self.is_on_earth || self.crs.is_some() { " m" } else { "" };
        text.extend(match siting.radii[..] {
            [] => None,
            [radius] => Some(format!(" within {radius}{unit}")),
            _ => Some(" within their own ranges".into()),
        });
        text.extend(
            (!siting.conditions.is_empty())
                .then(|| format!(" over links {}", siting.conditions.join(" and "))),
        );
        text.extend(siting.within.map(|within| format!(" within {within} along the links")));
        text.extend(
            (self.variant.hops > 1).then(|| format!(" in up to {} hops", self.variant.hops)),
        );
        text += match self.variant.problem {
            Problem::WeaklyConnected => ", and whose links connect them all",
            Problem::Plain => "",
            Problem::Total => ", none covering itself",
            Problem::Connected => ", and that are connected among themselves",
        };
        let roles = [Role::Required, Role::Forbidden].into_iter().filter_map(|role| {
            let count = self.costs_and_roles.as_ref()?.with_role(role).count();
            (count > 0).then(|| format!("{count} {}", role.name()))
        });
        let earlier = self.earlier().map(|earlier| format!("{} to keep", earlier.members.len()));
        let terms = Vec::from_iter(roles.chain(earlier));
        text.extend((!terms.is_empty()).then(|| format!(", with {}", terms.join(" and "))));
        text
    }
}
