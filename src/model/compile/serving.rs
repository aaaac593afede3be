//! Demands and capacities in whole units, and the one part of a limit that goes with capacities or backup.

use super::demands::limit;
use crate::model::costs::ScaledDemands;
use crate::model::{Cost, Limit, Model, Need, Part, Serving, SetSystem};
use crate::question::amount::Amount;
use crate::question::{Graph, check};
use crate::support::error::{Error, Rejection};
use crate::support::lists::{Lists, pick};

/// For each vertex.
pub(super) struct Units {
    demands: Vec<Cost>,
    /// Empty if there are none.
    capacities: Vec<Cost>,
    /// In millionths.
    unit: u64,
}

impl Units {
    pub fn of(graph: &Graph) -> Result<Self, Error> {
        let (demands, capacities, unit) = graph.in_common_unit()?;
        Ok(Self { demands, capacities, unit })
    }

    /// With no limit. The elements beyond the clients have no demand.
    pub fn serving(&self, sets: &[u32], clients: &[u32], needs: Vec<Need>) -> Serving {
        let mut demands = pick(&self.demands, clients);
        demands.resize(needs.len(), 0);
        Serving {
            needs,
            demands,
            capacities: pick(&self.capacities, sets),
            limit: None,
            network: None,
        }
    }
}

/// Why these vertices, which are all that can be chosen together, have too little capacity.
pub(super) fn refusal(graph: &Graph, vertices: &[u32]) -> Error {
    match check::overload(graph, vertices) {
        Some(ref why @ Rejection::Overloaded(ref group, ..)) => Error::Infeasible(
            format!(
                "no plan has enough capacity: even if all that may be chosen is, {why}; give a higher --capacity or a longer reach"
            ),
            group.clone(),
        ),
        _ => Error::Failed("internal fault: the verifier finds the capacities large enough".into()),
    }
}

/// It has the allowed sets, of which the required ones are free, and the clients with a demand that can get their cover.
pub(super) fn part(graph: &Graph, model: &Model) -> Result<(Option<Part>, ScaledDemands), Error> {
    let (units, order) = (Units::of(graph)?, model.components_in_order().into_raw().1);
    let is_open = |&client: &u32| model.is_needed(client) && units.demands[client as usize] > 0;
    let is_of_use =
        |&set: &u32| model.is_allowed(set) && model.elements(set).any(|client| is_open(&client));
    let (clients, vertices) = (
        Vec::from_iter(order.iter().copied().filter(is_open)),
        Vec::from_iter(order.iter().copied().filter(is_of_use)),
    );
    let [elements_of, sets_of] = [&clients, &vertices].map(|listed| {
        let mut places = vec![None; graph.vertex_count()];
        listed.iter().zip(0..).for_each(|(&vertex, place)| places[vertex as usize] = Some(place));
        places
    });
    let mut elements = Lists::with_capacity(vertices.len(), model.entries());
    for &set in &vertices {
        elements.push(model.elements(set).filter_map(|client| elements_of[client as usize]));
    }
    elements.sort_and_dedup();
    let need = |&client: &u32| {
        let (count, owner) = (graph.need(client), sets_of[client as usize]);
        Need { count, owner, owner_weight: count }
    };
    let serving = units.serving(&vertices, &clients, clients.iter().map(need).collect());
    let (costs, open) =
        (pick(&model.scaled.costs, &vertices), serving.demands.iter().sum::<Cost>());
    let scaled = ScaledDemands {
        reachable: u128::from(open) * u128::from(units.unit),
        unit: units.unit.into(),
    };
    let limit = limit(graph, model, &scaled, [costs.iter().sum(), open])?;
    if clients.is_empty() {
        return Ok((None, scaled));
    }
    let system = SetSystem::serving_as(elements, Serving { limit: Some(limit), ..serving });
    let system = system.with_costs(costs.into_iter());
    if let Limit::Missed(most) = limit
        && let missed = system.missed(&Vec::from_iter(0..vertices.len() as u32))
        && missed > most
    {
        let (served, all) =
            (scaled.covered(missed), graph.demands()?.into_iter().map(u128::from).sum());
        let group = check::overload(graph, &vertices).map_or(Vec::new(), |why| why.witness().1);
        let all = Amount::from_millionths(all);
        let cause = format!(
            "the capacities of all that may be chosen serve only {served} of a demand of {all}; give a lower --share"
        );
        return Err(Error::Infeasible(cause, group));
    }
    Ok((Some(Part { system, vertices }), scaled))
}
