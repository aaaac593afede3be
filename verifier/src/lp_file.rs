//! A complete flow model in the LP format, for solvers without callbacks.

use std::io::{self, Write};

use crate::backhaul::Network;
use crate::domination::Rules;
use crate::mip::Row;
use crate::question::Question;
use crate::reach::Arcs;
use crate::sites::{Limit, Sites};
use crate::stated::Stated;

/// Readers limit the length of a line, comments included.
const TERMS_PER_LINE: usize = 8;
const LABEL_CHARS: usize = 200;

/// Asks for the shortest reach at which a set of this cost is valid.
#[derive(Clone, Copy)]
pub struct Shortest<'a> {
    /// In millionths.
    pub budget: u128,
    /// From a member to a client that it covers, in millionths.
    pub length: &'a dyn Fn(u32, u32) -> u64,
}

/// Writes a model whose optimum is the size of a minimum solution under the rules or,
/// with `has_costs`, the cost of a cheapest one. Under a budget it is the most demand
/// that can be covered. Costs and demands are in millionths.
///
/// Where it must connect, the first vertex of each component sends one unit to every other, along
/// links that have a chosen end. The domination and count rows follow from that, but strengthen the
/// relaxation. Edges are distinct, and none is a loop.
pub fn write_model(
    out: &mut dyn Write,
    rules: Rules,
    edges: &[(u32, u32)],
    sites: &Sites,
    (has_costs, shortest): (bool, Option<Shortest>),
    label: &dyn Fn(u32) -> String,
) -> io::Result<()> {
    let (mut question, vertex_count) = (Question::new(rules, edges, sites), sites.costs.len());
    let reach = question.reach();
    let (stated, is_plain) = (Stated::new(&question, &reach), !sites.has_backup());
    let has_backhaul = sites.backhaul.is_some();
    let links = (is_plain && question.is_linked() && !has_backhaul).then(|| question.links(&reach));
    let kind = match rules {
        Rules { must_connect: true, .. } => "weakly connected ",
        Rules { is_backbone: true, .. } => "connected ",
        Rules { covers_itself: false, .. } => "total ",
        Rules { is_independent: true, .. } => "independent ",
        _ => "",
    };
    let vertices = 0..vertex_count as u32;
    writeln!(out, "\\ Minimum {kind}dominating set. xI is 1 if vertex I is chosen.")?;
    for vertex in vertices.clone() {
        let shown = String::from_iter(label(vertex).escape_default().take(LABEL_CHARS));
        writeln!(out, "\\ x{vertex} is \"{shown}\"")?;
    }
    let sum = |name: char, amounts: &[u64]| {
        Vec::from_iter(
            amounts
                .iter()
                .enumerate()
                .map(|(vertex, &amount)| format!("+ {} {name}{vertex}", decimal(amount.into()))),
        )
        .into_iter()
    };
    if sites.limit.is_some() {
        writeln!(out, "\\ yI is 1 if client I is covered.")?;
    }
    let is_budget = matches!(sites.limit, Some(Limit::Budget(_)));
    writeln!(out, "{}", if is_budget { "Maximize" } else { "Minimize" })?;
    match has_costs {
        _ if shortest.is_some() => writeln!(out, " reach: + reach")?,
        _ if is_budget => row(out, "covered", sum('y', &sites.demands), "")?,
        false => row(out, "size", vertices.clone().map(|vertex| format!("+ x{vertex}")), "")?,
        true => {
            let paid = stated.backhaul.columns.iter().filter(|column| column.cost > 0);
            let paid = paid.map(|own| format!("+ {} {}", decimal(own.cost.into()), own.name));
            row(out, "cost", sum('x', &sites.charges()).chain(paid), "")?
        }
    }
    writeln!(out, "Subject To")?;
    for (vertex, fixed) in question.fixed.iter().enumerate() {
        match fixed {
            Some(true) => writeln!(out, " required{vertex}: + x{vertex} = 1")?,
            Some(false) => writeln!(out, " forbidden{vertex}: + x{vertex} = 0")?,
            None => {}
        }
    }
    match sites.limit {
        Some(Limit::Budget(budget)) => {
            row(out, "budget", sum('x', &sites.charges()), &format!(" <= {}", decimal(budget)))?
        }
        Some(Limit::Share(_)) => row(
            out,
            "share",
            sum('y', &sites.demands),
            &format!(" >= {}", decimal(sites.least_covered())),
        )?,
        None => {}
    }
    if let Some(Shortest { budget, .. }) = shortest {
        row(out, "budget", sum('x', &sites.charges()), &format!(" <= {}", decimal(budget)))?;
    }
    let used = write_sharing(out, &question, &stated, shortest)?;
    for (a, b) in question.rivals() {
        writeln!(out, " apart{a}_{b}: + x{a} + x{b} <= 1")?;
    }
    let is_spanning = rules.must_connect && is_plain && links.is_none();
    for component in question.components() {
        if let Some(links) = &links {
            write_backbone(out, &component, links)?;
        }
        for &client in component
            .iter()
            .filter(|&&vertex| question.is_client[vertex as usize] || sites.limit.is_some())
        {
            let Row { terms, needed } = stated.covering_row(client);
            let term = |(other, times)| {
                if times == 1 { format!("+ x{other}") } else { format!("+ {times} x{other}") }
            };
            let end = if sites.limit.is_some() {
                format!(
                    " - {}y{client} >= 0",
                    if needed > 1 { format!("{needed} ") } else { String::new() }
                )
            } else {
                format!(" >= {needed}")
            };
            row(out, &format!("dominate{client}"), terms.into_iter().map(term), &end)?;
        }
        if is_spanning && component.len() > 1 {
            write_flow(out, &component, &stated.links)?;
        }
    }
    let mut roots = Vec::from_iter(
        vertices.clone().filter(|_| links.is_some()).map(|vertex| format!("root{vertex}")),
    );
    if let Some(backhaul) = &sites.backhaul {
        roots.extend(write_rows(out, &stated.backhaul, vertex_count)?);
        let may_fail = |&own: &u32| question.is_allowed(own) && Some(own) != backhaul.sole_root();
        for failed in vertices.clone().filter(|_| sites.survives).filter(may_fail) {
            let network = backhaul.network_without(failed, &question.allowed());
            roots.extend(write_rows(out, &network, vertex_count)?);
        }
    } else if !is_plain && (rules.must_connect || rules.is_backbone) {
        for failed in
            [None].into_iter().chain(vertices.clone().filter(|_| sites.survives).map(Some))
        {
            for component in
                stated.components_without(failed).iter().filter(|component| component.len() > 1)
            {
                roots.extend(write_network(out, &stated, component, failed)?);
            }
        }
    }
    writeln!(out, "Binary")?;
    vertices.clone().try_for_each(|vertex| writeln!(out, " x{vertex}"))?;
    vertices
        .filter(|_| sites.limit.is_some() && sites.capacities.is_empty())
        .try_for_each(|vertex| writeln!(out, " y{vertex}"))?;
    roots.iter().chain(&used).try_for_each(|root| writeln!(out, " {root}"))?;
    writeln!(out, "End")
}

/// Gives its binary variables.
fn write_rows(out: &mut dyn Write, network: &Network, vertices: usize) -> io::Result<Vec<String>> {
    for (name, Row { terms, needed }) in &network.rows {
        let term = |&(column, times): &(u32, i64)| match (column as usize).checked_sub(vertices) {
            Some(at) => format!("{times:+} {}", network.columns[at].name),
            None => format!("{times:+} x{column}"),
        };
        row(out, name, terms.iter().map(term), &format!(" >= {needed}"))?;
    }
    Ok(network.columns[..network.whole_columns].iter().map(|own| own.name.clone()).collect())
}

/// With capacities, sM_C is the share of client C's demand that member M serves. For the shortest reach, uM_C is 1 if
/// that link is used. Gives the binary variables.
fn write_sharing(
    out: &mut dyn Write,
    question: &Question,
    stated: &Stated,
    shortest: Option<Shortest>,
) -> io::Result<Vec<String>> {
    let (sites, mut used) = (question.sites, Vec::new());
    let (has_capacities, mut loads) =
        (!sites.capacities.is_empty(), vec![Vec::new(); sites.costs.len()]);
    let names = [('u', shortest.is_some()), ('s', has_capacities)];
    for client in (0..loads.len() as u32).filter(|&client| question.is_client[client as usize]) {
        let Row { terms, needed } = stated.covering_row(client);
        for (name, _) in names.into_iter().filter(|&(_, is_there)| is_there) {
            let term = |&(member, times): &(u32, i64)| match member == client {
                true => format!("+ {times} x{member}"),
                false => format!("+ {name}{member}_{client}"),
            };
            let end = sites
                .limit
                .map_or(format!(" >= {needed}"), |_| format!(" - {needed} y{client} >= 0"));
            if !terms.is_empty() {
                row(out, &format!("{name}_for{client}"), terms.iter().map(term), &end)?;
            }
        }
        for member in terms.into_iter().map(|term| term.0).filter(|&member| member != client) {
            let (link, mut above) = (format!("{member}_{client}"), format!("x{member}"));
            for (name, _) in names.into_iter().filter(|&(_, is_there)| is_there) {
                writeln!(out, " {name}_needs{link}: + {name}{link} - {above} <= 0")?;
                above = format!("{name}{link}");
            }
            if let Some(Shortest { length, .. }) = shortest {
                writeln!(
                    out,
                    " within{link}: + reach - {} u{link} >= 0",
                    decimal(length(member, client).into())
                )?;
                used.push(format!("u{link}"));
            }
            let demand = sites.demands.get(client as usize).filter(|_| has_capacities);
            loads[member as usize]
                .extend(demand.map(|&demand| format!("+ {} s{link}", decimal(demand.into()))));
        }
    }
    for (member, terms) in loads.into_iter().enumerate().filter(|(_, terms)| !terms.is_empty()) {
        let end = format!(" - {} x{member} <= 0", decimal(sites.capacities[member].into()));
        row(out, &format!("load{member}"), terms.into_iter(), &end)?;
    }
    for client in (0..sites.costs.len()).filter(|_| has_capacities && sites.limit.is_some()) {
        writeln!(out, " whole{client}: + y{client} <= 1")?;
    }
    Ok(used)
}

/// A flow of its own for a component without the failed vertex, in which each built vertex keeps one unit.
/// Gives its binary variables, which pick the source unless some vertex is always built.
fn write_network(
    out: &mut dyn Write,
    stated: &Stated,
    component: &[u32],
    failed: Option<u32>,
) -> io::Result<Vec<String>> {
    let (name, units) =
        (failed.map_or(String::new(), |failed| format!("w{failed}_")), component.len());
    let is_built = |vertex: u32| stated.is_always_built(vertex, failed.is_some());
    let source = component.iter().copied().find(|&vertex| is_built(vertex));
    let roots = Vec::from_iter(
        component.iter().filter(|_| source.is_none()).map(|vertex| format!("{name}root{vertex}")),
    );
    if source.is_none() {
        row(
            out,
            &format!("{name}one_root{}", component[0]),
            roots.iter().map(|root| format!("+ {root}")),
            " = 1",
        )?;
    }
    for &vertex in component {
        let others = stated.links.of(vertex).iter().copied().filter(|&other| Some(other) != failed);
        if source != Some(vertex) {
            let kept = others
                .clone()
                .map(|other| format!("+ {name}f{other}_{vertex} - {name}f{vertex}_{other}"));
            let root = source.is_none().then(|| format!("+ {units} {name}root{vertex}"));
            let end = if is_built(vertex) {
                format!(" + 0 x{vertex} >= 1")
            } else {
                format!(" - x{vertex} >= 0")
            };
            row(out, &format!("{name}receive{vertex}"), kept.chain(root), &end)?;
        }
        if !is_built(vertex) {
            let sent = others.map(|other| format!("+ {name}f{vertex}_{other}"));
            row(out, &format!("{name}send{vertex}"), sent, &format!(" - {units} x{vertex} <= 0"))?;
            continue;
        }
        for other in others.filter(|&other| other > vertex && is_built(other)) {
            let flow = format!("+ {name}f{vertex}_{other} + {name}f{other}_{vertex}");
            writeln!(
                out,
                " {name}keep{vertex}_{other}: {flow} - {units} x{vertex} - {units} x{other} <= 0"
            )?;
        }
    }
    Ok(roots)
}

fn write_flow(out: &mut dyn Write, component: &[u32], pairs: &Arcs) -> io::Result<()> {
    let (root, units) = (component[0], component.len() - 1);
    let terms = component.iter().map(|&vertex| format!("+ {} x{vertex}", pairs.of(vertex).len()));
    row(out, &format!("count{root}"), terms, &format!(" >= {units}"))?;
    for &vertex in component {
        let others = pairs.of(vertex);
        if vertex != root {
            let terms =
                others.iter().map(|other| format!("+ f{other}_{vertex} - f{vertex}_{other}"));
            row(out, &format!("receive{vertex}"), terms, " = 1")?;
        }
        for other in others.iter().filter(|&&other| other > vertex) {
            let flow = format!("+ f{vertex}_{other} + f{other}_{vertex}");
            writeln!(
                out,
                " keep{vertex}_{other}: {flow} - {units} x{vertex} - {units} x{other} <= 0"
            )?;
        }
    }
    Ok(())
}

/// One vertex is the root, and only it may send out more than it takes in. Each chosen vertex keeps
/// one unit, and only chosen vertices send any.
fn write_backbone(
    out: &mut dyn Write,
    component: &[u32],
    neighbours: &[Vec<u32>],
) -> io::Result<()> {
    let (roots, units) =
        (component.iter().map(|vertex| format!("+ root{vertex}")), component.len());
    row(out, &format!("one_root{}", component[0]), roots, " = 1")?;
    for &vertex in component {
        let others = neighbours[vertex as usize].iter();
        let kept = others.clone().map(|other| format!("+ f{other}_{vertex} - f{vertex}_{other}"));
        row(
            out,
            &format!("receive{vertex}"),
            kept,
            &format!(" + {units} root{vertex} - x{vertex} >= 0"),
        )?;
        let sent = others.map(|other| format!("+ f{vertex}_{other}"));
        row(out, &format!("send{vertex}"), sent, &format!(" - {units} x{vertex} <= 0"))?;
    }
    Ok(())
}

fn decimal(millionths: u128) -> String {
    let full = format!("{}.{:06}", millionths / 1_000_000, millionths % 1_000_000);
    full.trim_end_matches('0').trim_end_matches('.').into()
}

fn row(
    out: &mut dyn Write,
    name: &str,
    terms: impl Iterator<Item = String>,
    end: &str,
) -> io::Result<()> {
    write!(out, " {name}:")?;
    for (at, term) in terms.enumerate() {
        let gap = if at > 0 && at % TERMS_PER_LINE == 0 { "\n  " } else { " " };
        write!(out, "{gap}{term}")?;
    }
    writeln!(out, "{end}")
}
