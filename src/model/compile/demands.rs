//! The one part of a question with a budget or a share.

use crate::model::costs::ScaledDemands;
use crate::model::{Cost, Limit, Model, Part, SetSystem};
use crate::question::Graph;
use crate::question::amount::{Amount, greatest_common_divisor};
use crate::question::demands::check_digits;
use crate::support::error::Error;
use crate::support::lists::{Lists, pick};

/// It has the open sets, and the clients with a demand that they reach and no required set does. There
/// is no part if there is no such client.
pub(super) fn part(graph: &Graph, model: &Model) -> Result<(Option<Part>, ScaledDemands), Error> {
    let (demands, order) = (graph.demands()?, model.components_in_order().into_raw().1);
    let sum = |is_counted: &dyn Fn(u32) -> bool| -> u128 {
        graph
            .vertices()
            .filter(|&vertex| is_counted(vertex))
            .map(|vertex| u128::from(demands[vertex as usize]))
            .sum()
    };
    let reachable = sum(&|vertex| model.is_needed(vertex));
    let mut is_open = Vec::from_iter(
        model.sets().map(|client| model.is_needed(client) && demands[client as usize] > 0),
    );
    let required = model.sets().filter(|&set| model.is_required(set));
    required
        .flat_map(|set| model.elements(set))
        .for_each(|client| is_open[client as usize] = false);
    let clients = Vec::from_iter(order.iter().copied().filter(|&client| is_open[client as usize]));
    let unit = pick(&demands, &clients).into_iter().fold(0, greatest_common_divisor).max(1);
    let weights = Vec::from_iter(clients.iter().map(|&client| demands[client as usize] / unit));
    let open: u128 = weights.iter().copied().map(u128::from).sum();
    check_digits(open, unit)?;

    let mut elements_of = vec![0; graph.vertex_count()];
    clients.iter().zip(0..).for_each(|(&client, element)| elements_of[client as usize] = element);
    let held = |set: u32| model.elements(set).filter(|&client| is_open[client as usize]);
    let vertices = Vec::from_iter(
        order.into_iter().filter(|&set| model.role(set).is_none() && held(set).next().is_some()),
    );
    let mut elements = Lists::with_capacity(vertices.len(), model.entries());
    vertices
        .iter()
        .for_each(|&set| elements.push(held(set).map(|client| elements_of[client as usize])));
    elements.sort_and_dedup();
    let costs = pick(&model.scaled.costs, &vertices);

    let demands = ScaledDemands { reachable, unit: unit.into() };
    let limit = limit(graph, model, &demands, [costs.iter().sum(), open as Cost])?;
    let system = || SetSystem::partial(elements, weights, limit).with_costs(costs.into_iter());
    let part = (!clients.is_empty()).then(|| Part { system: system(), vertices });
    Ok((part, demands))
}

/// That of a part whose sets cost so much together, and whose elements have so much demand.
pub(super) fn limit(
    graph: &Graph,
    model: &Model,
    &ScaledDemands { reachable, unit }: &ScaledDemands,
    [all_costs, open]: [Cost; 2],
) -> Result<Limit, Error> {
    let demands = graph.demands()?;
    let total = demands.iter().copied().map(u128::from).sum();
    Ok(match graph.spec.budget {
        Some(budget) => model
            .scaled
            .within(budget)
            .map(|limit| Limit::Cost(limit.min(all_costs)))
            .ok_or_else(|| {
                let required = Vec::from_iter(model.sets().filter(|&set| model.is_required(set)));
                let cause = format!(
                    "the required vertices cost {}, which is more than --budget {budget}",
                    model.scaled.amount(0)
                );
                Error::Infeasible(cause, graph.labels_of(&required))
            })?,
        None => {
            let spare = reachable.checked_sub(graph.spec.least_covered(total)).ok_or_else(|| {
                let missed = graph.vertices().filter(|&client| demands[client as usize] > 0 && !model.is_needed(client));
                let hundredths = reachable * 10_000 / total;
                let cause = format!(
                    "all that may be chosen covers only {} of a demand of {}, which is {}%; give a lower --share",
                    Amount::from_millionths(reachable),
                    Amount::from_millionths(total),
                    Amount::from_millionths(hundredths * 10_000)
                );
                Error::Infeasible(cause, graph.labels_of(&Vec::from_iter(missed)))
            })?;
            Limit::Missed((spare / unit).min(open.into()) as Cost)
        }
    })
}
