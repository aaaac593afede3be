//! The question in one sentence.

use super::Graph;
use super::capacities::Capacity;
use super::costs_and_roles::Role;
use super::problem::Problem;
use super::reach::LONGEST_PATH;
use crate::ground::radio::is_of_terrain;
use crate::support::error::quoted;

pub(crate) fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

impl Graph {
    fn components_with_clients(&self) -> usize {
        if self.component_count == 1 || self.siting.is_client.is_empty() {
            return self.component_count;
        }
        let mut components = self.components();
        let clients = self.vertices().filter(|&vertex| self.is_client(vertex));
        foldhash::HashSet::from_iter(clients.map(|client| components.find(client))).len()
    }

    fn backhaul_clause(&self, unit: &str) -> String {
        let roots = match self.roots() {
            [] => None,
            [root] => Some(format!(" the root {}", quoted(&self.labels.get(*root)))),
            roots => Some(format!(" one of {} roots", roots.len())),
        };
        let depth = self.spec.depth.map(|most| counted(most as usize, "link", "links"));
        let own = self.siting.backhaul.as_ref().filter(|links| links.are_own);
        let is_sighted = self.siting.conditions.iter().any(|condition| is_of_terrain(condition));
        let links = own.map(|links| match links.range {
            Some(range) if is_sighted => {
                format!(" over a backhaul of up to {range}{unit} in line of sight")
            }
            Some(range) => format!(" over a backhaul of up to {range}{unit}"),
            None => format!(" over a backhaul of {}", counted(links.ends.len(), "link", "links")),
        });
        let costs = match self.spec.link_price {
            Some(price) if unit.is_empty() => Some(format!(", at {price} for each unit of a link")),
            Some(price) => Some(format!(", at {price} for each metre of a link")),
            None => self.has_link_costs().then(|| ", counting the costs of those links".into()),
        };
        [roots, depth.map(|most| format!(" within {most}")), links, costs]
            .into_iter()
            .flatten()
            .collect()
    }

    /// As in "the fewest of 158 candidates that cover each of 264 clients". `skipped` clients are
    /// unreachable.
    pub(crate) fn question(&self, skipped: usize) -> String {
        let (siting, count) = (&self.siting, |test: fn(&Self, u32) -> bool| {
            self.vertices().filter(|&v| test(self, v)).count()
        });
        let (candidates, clients) = (count(Self::is_candidate), count(Self::is_client));
        let has_sides = candidates.min(clients) < self.vertex_count();
        let among = match has_sides {
            true => counted(candidates, "candidate", "candidates"),
            false => counted(candidates, "vertex", "vertices"),
        };
        let (aim, best) = (self.spec, if self.is_priced() { "cheapest" } else { "fewest" });
        let whom = match (skipped, has_sides) {
            (1.., _) if !aim.is_partial() && !self.has_backup() => {
                format!("the {} reachable clients of {clients}", clients - skipped)
            }
            (_, true) => counted(clients, "client", "clients"),
            (_, false) => "them".into(),
        };
        let demanded = match self.has_demands() {
            true if !has_sides => "their demand".into(),
            true => format!("the demand of {whom}"),
            false => whom.clone(),
        };
        let mut text = match (aim.budget, aim.share) {
            (Some(budget), share) if aim.shortest_reach => {
                let chosen = match self.costs_and_roles {
                    Some(_) => format!("those of {among} that cost at most {budget}"),
                    None => format!("at most {} of {among}", budget.whole()),
                };
                let part = share
                    .map_or(format!("each of {whom}"), |share| format!("{share}% of {demanded}"));
                format!("the shortest reach at which {chosen} cover {part}")
            }
            (Some(budget), _) if self.costs_and_roles.is_some() => {
                format!("those of {among} that cost at most {budget} and cover most of {demanded}")
            }
            (Some(budget), _) => {
                format!("at most {} of {among} that cover most of {demanded}", budget.whole())
            }
            (_, Some(share)) => format!("the {best} of {among} that cover {share}% of {demanded}"),
            (None, None) => format!("the {best} of {among} that cover each of {whom}"),
        };
        let needs = self.vertices().map(|vertex| self.need(vertex)).filter(|&need| need > 0);
        text += &match self.has_backup().then(|| {
            needs.fold((u32::MAX, 1), |(least, most), need| (least.min(need), most.max(need)))
        }) {
            None | Some((_, 1)) => String::new(),
            Some((2, 2)) => " twice".into(),
            Some((least, most)) if least == most => format!(" {most} times"),
            Some((least, most)) => format!(" from {least} to {most} times, as each needs"),
        };
        let is_exempt = |vertex| self.need(vertex) > 1 && self.is_allowed(vertex);
        let has_exempt = self.variant().covers_itself() && self.vertices().any(is_exempt);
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
        text.extend(siting.within.map(|within| {
            match within == LONGEST_PATH && aim.shortest_reach {
                true => " along the links".into(),
                false => format!(" within {within} along the links"),
            }
        }));
        text.extend(
            (self.variant().hops > 1).then(|| format!(" in up to {} hops", self.variant().hops)),
        );
        if has_exempt {
            text += ", unless it is chosen itself";
        }
        text += match self.variant().problem {
            Problem::WeaklyConnected => ", and whose links connect them all",
            Problem::Plain => "",
            Problem::Total => ", none covering itself",
            Problem::Connected if !self.roots().is_empty() => ", and that each reach",
            Problem::Connected => ", and that are connected among themselves",
            Problem::Independent => ", no two of them neighbours",
        };
        if self.has_backhaul() {
            text += &self.backhaul_clause(unit);
        } else if self.variant().must_connect() || self.variant().is_backbone() {
            text.extend(match self.components_with_clients() {
                ..2 => None,
                count => Some(format!(" in each of {count} components, which no link joins")),
            });
        }
        text.extend(aim.capacity.map(|capacity| match capacity {
            Capacity::Common(most) => format!(", none serving more than {most}"),
            Capacity::Own => ", none serving more than its capacity".into(),
        }));
        if aim.survive {
            text += ", whichever one vertex fails";
            text.extend(self.sole_root().map(|_| " but the root"));
        }
        if skipped > 0 && self.has_backup() && !aim.is_partial() {
            text += &format!(
                ", but for {} what there is",
                counted(skipped, "client that gets", "clients that get")
            );
        }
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
