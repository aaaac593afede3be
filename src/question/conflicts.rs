//! What does not combine with what. `docs/combinations.md` has the same table.

use super::costs_and_roles::Role;
use super::problem::Problem::{self, Connected, Independent, Plain, Total, WeaklyConnected};
use super::{Graph, Spec};
use crate::support::error::{Error, invalid, quoted};

/// Something that a question or a run may ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feature {
    Is(Problem),
    Hops,
    Within,
    /// With no backhaul that has links of its own.
    OneWay,
    /// Some vertex is no client or no candidate, or may be skipped.
    Candidates,
    Costs,
    /// Above 1.
    Cover,
    Survive,
    /// With no `--shortest-reach`.
    Budget,
    Share,
    Capacity,
    ShortestReach,
    /// A cover above 1, together with capacities.
    SharedCover,
    /// Links of its own, roots, a depth or costs of links.
    AnyBackhaul,
    Depth,
    LinkCost,
    LinkPrice,
    Target,
    Certificate,
    Count,
    Failures,
    /// One of the paper's.
    Algorithm,
}

use Feature::*;

/// Each feature, those that it does not go with, and the refusal.
#[rustfmt::skip]
const CONFLICTS: &[(Feature, &[Feature], &str)] = &[
    (AnyBackhaul, &[Budget, Share, ShortestReach], "a backhaul goes with no --budget, --share or --shortest-reach"),
    (AnyBackhaul, &[Is(WeaklyConnected), Is(Plain), Is(Total), Is(Independent)],
        "--backhaul, --roots, --depth, --link-cost and --link-price are for --problem connected"),
    (LinkCost, &[LinkPrice], "give --link-cost or --link-price, not both"),
    (Depth, &[LinkCost, LinkPrice], "--depth does not go with --link-cost or --link-price"),
    (Survive, &[Depth, LinkCost, LinkPrice], "--survive goes with --backhaul and --roots, but with no --depth, --link-cost or --link-price"),
    (OneWay, &[Is(WeaklyConnected), Is(Connected), Is(Independent)],
        "--range and a one-way --direction are for the plain and the total problem, and so are candidates that cover their areas, unless --backhaul connects them"),
    (Within, &[Hops], "--within takes the place of --hops; give only one"),
    (Survive, &[Hops, Within], "--survive is for one hop, so it goes with neither --hops nor --within"),
    (Budget, &[Share], "give --budget or --share, not both"),
    (Budget, NOT_PLAIN, ONLY_PLAIN),
    (Share, NOT_PLAIN, ONLY_PLAIN),
    (Budget, &[Survive], NO_FAILURE),
    (Share, &[Survive], NO_FAILURE),
    (Budget, &[SharedCover], NO_SHARED_COVER),
    (Share, &[SharedCover], NO_SHARED_COVER),
    (Capacity, &[Is(Independent), Survive], "--capacity goes with neither --problem independent nor --survive"),
    (ShortestReach, &[Is(WeaklyConnected), Is(Connected), Is(Independent)], "--shortest-reach is for the plain and the total problem"),
    (ShortestReach, &[Hops, Survive], "--shortest-reach goes with neither --hops nor --survive"),
    (Is(Independent), &[Cover, Survive],
        "--problem independent is for a cover of 1, and goes with no --cover above that, nor with --survive"),
    (Failures, &[Hops, Within], "--failures is for one hop, so it goes with neither --hops nor --within"),
    (Failures, &[Capacity, ShortestReach], "--failures goes with neither --capacity nor --shortest-reach"),
    (Certificate, &[Cover, Survive, Budget, Share, Capacity, ShortestReach],
        "there is no --certificate for a cover above 1, --survive, --budget, --share or --capacity; `verify --prove` gives a second opinion"),
    (Count, &[Cover, Survive, Budget, Share, Capacity, ShortestReach],
        "the count, the list and the membership of the optima are for a cover of 1, and go with no --cover above that, nor with --survive, --budget, --share or --capacity"),
    (Certificate, &[AnyBackhaul], "there is no --certificate for a backhaul; `verify --prove` gives a second opinion"),
    (Count, &[AnyBackhaul], "the count, the list and the membership of the optima do not go with a backhaul"),
    (Count, &[Target], "the count, the list and the membership of the optima need the optimum, so they do not go with --target"),
    (Algorithm, &[Is(Plain), Is(Total), Is(Connected), Is(Independent), Hops],
        "--algorithm NAME is for the weakly connected problem with one hop"),
    (Algorithm, &[Within, OneWay, Candidates, Cover, Survive, Budget, Share, Capacity, ShortestReach],
        "--algorithm NAME has no clients, candidates, distances, backup or limits"),
    (Algorithm, &[Costs], "--algorithm NAME has no costs or roles, as the paper has none; use fpls-plus"),
];
const NOT_PLAIN: &[Feature] = &[Is(WeaklyConnected), Is(Total), Is(Connected), Is(Independent)];
const ONLY_PLAIN: &str = "--budget and --share are for --problem plain";
const NO_FAILURE: &str = "--budget and --share do not go with --survive; --cover 2 gives each client that counts a backup";
const NO_SHARED_COVER: &str =
    "--budget and --share go with --capacity or with a --cover above 1, but not with both";

/// Refuses the first of `asked` that does not go with one of `others`.
pub(crate) fn check(asked: &[Feature], others: &[Feature]) -> Result<(), Error> {
    let applies = |(one, against, _): &&(Feature, &[Feature], _)| {
        asked.contains(one) && against.iter().any(|other| others.contains(other))
    };
    CONFLICTS.iter().find(applies).map_or(Ok(()), |&(.., cause)| Err(Error::Invalid(cause.into())))
}

/// The same for an algorithm of the paper, by its name.
pub(crate) fn check_algorithm(name: &str, others: &[Feature]) -> Result<(), Error> {
    check(&[Algorithm], others)
        .map_err(|error| Error::Invalid(error.to_string().replace("NAME", name)))
}

fn those<const N: usize>(features: [(Feature, bool); N]) -> impl Iterator<Item = Feature> {
    features.into_iter().filter_map(|(feature, is_there)| is_there.then_some(feature))
}

impl Spec {
    pub fn features(&self, usual: Problem) -> Vec<Feature> {
        Vec::from_iter(those([
            (Is(self.variant(usual).problem), true),
            (Hops, self.hops > Some(1)),
            (Cover, self.cover > Some(1)),
            (Survive, self.survive),
            (Budget, self.budget.is_some() && !self.shortest_reach),
            (Capacity, self.capacity.is_some()),
            (ShortestReach, self.shortest_reach),
            (Share, self.share.is_some()),
            (AnyBackhaul, self.has_backhaul()),
            (Depth, self.depth.is_some()),
            (LinkPrice, self.link_price.is_some()),
        ]))
    }
}

impl Graph {
    pub(crate) fn features(&self) -> Vec<Feature> {
        let siting = &self.siting;
        let has_sides = !siting.is_client.is_empty() || self.has_candidates();
        let own = those([
            (Within, siting.within.is_some()),
            (SharedCover, self.has_capacities() && self.has_backup()),
            (OneWay, siting.one_way.is_some() && !self.has_own_backhaul()),
            (AnyBackhaul, self.has_backhaul()),
            (LinkCost, self.has_given_link_costs()),
            (Candidates, has_sides || siting.skips_unreachable),
            (Costs, self.costs_and_roles.is_some()),
            (Cover, siting.needs.iter().any(|&need| need > 1)),
        ]);
        own.chain(self.spec.features(self.variant().problem)).collect()
    }

    /// Refuses what a run asks, if that does not go with the question.
    pub(crate) fn check_takes(&self, asked: Feature) -> Result<(), Error> {
        check(&[asked], &self.features())
    }

    /// Refuses the questions that are not offered.
    pub(crate) fn check_question(&self) -> Result<(), Error> {
        let mut required =
            self.costs_and_roles.iter().flat_map(|given| given.with_role(Role::Required));
        if let Some(vertex) = required.find(|&vertex| !self.is_candidate(vertex)) {
            let label = quoted(&self.labels.get(vertex));
            return invalid!("vertex {label} is required, but is no candidate");
        }
        let features = self.features();
        check(&features, &features)?;
        self.check_shortest_reach()?;
        self.check_backhaul()?;
        let is_used = || {
            self.spec.is_partial()
                || self.has_capacities()
                || self.has_candidates() && self.has_distances()
        };
        match (self.has_demands(), self.has_demands() && is_used()) {
            (true, false) => invalid!(
                "--demand needs --budget or --share, or --capacity, or candidates and distances"
            ),
            (true, true) => self.demands().map(drop),
            (false, _) => Ok(()),
        }
    }
}

#[test]
fn the_manual_has_the_same_table() {
    let name = |feature: &Feature| match feature {
        Is(problem) => format!("`{problem}`"),
        OneWay => "one-way links".into(),
        Costs => "costs or roles".into(),
        Candidates => "candidates".into(),
        ShortestReach => "`--shortest-reach`".into(),
        AnyBackhaul => "a backhaul".into(),
        LinkCost => "`--link-cost`".into(),
        LinkPrice => "`--link-price`".into(),
        SharedCover => "`--cover` with `--capacity`".into(),
        flag => format!("`--{}`", format!("{flag:?}").to_lowercase()),
    };
    let mut rows = indexmap::IndexMap::<String, Vec<String>>::new();
    for (one, against, _) in CONFLICTS {
        rows.entry(name(one)).or_default().extend(against.iter().map(name));
    }
    let rows = String::from_iter(
        rows.iter().map(|(one, against)| format!("| {one} | {} |\n", against.join(", "))),
    );
    assert!(
        include_str!("../../docs/combinations.md").contains(&format!("| --- | --- |\n{rows}\n")),
        "{rows}"
    );
}
