//! A complete flow model in the LP format, for solvers without callbacks.

use std::io::{self, Write};

use crate::domination::Rules;
use crate::question::Question;
use crate::sites::Sites;

/// Readers limit the length of a line, comments included.
const TERMS_PER_LINE: usize = 8;
const LABEL_CHARS: usize = 200;

/// Writes a model whose optimum is the size of a minimum solution under the rules or,
/// with `has_costs`, the cost of a cheapest one. Costs are in millionths.
///
/// Where it must connect, the first vertex of each component sends one unit to every other, along
/// links that have a chosen end. The domination and count rows follow from that, but strengthen the
/// relaxation. Edges are distinct, and none is a loop.
pub fn write_model(
    out: &mut dyn Write,
    rules: Rules,
    edges: &[(u32, u32)],
    sites: &Sites,
    has_costs: bool,
    label: &dyn Fn(u32) -> String,
) -> io::Result<()> {
    let (mut question, vertex_count) = (Question::new(rules, edges, sites), sites.costs.len());
    let reach = question.reach();
    let (coverers, links) =
        (question.coverers(&reach), question.is_linked().then(|| question.links(&reach)));
    let kind = match rules {
        Rules { must_connect: true, .. } => "weakly connected ",
        Rules { is_backbone: true, .. } => "connected ",
        Rules { covers_itself: false, .. } => "total ",
        _ => "",
    };
    let vertices = 0..vertex_count as u32;
    writeln!(out, "\\ Minimum {kind}dominating set. xI is 1 if vertex I is chosen.")?;
    for vertex in vertices.clone() {
        let shown = String::from_iter(label(vertex).escape_default().take(LABEL_CHARS));
        writeln!(out, "\\ x{vertex} is \"{shown}\"")?;
    }
    writeln!(out, "Minimize")?;
    match has_costs.then(|| sites.charges()) {
        None => row(out, "size", vertices.clone().map(|vertex| format!("+ x{vertex}")), "")?,
        Some(charges) => {
            let term = |(vertex, &charge)| format!("+ {} x{vertex}", decimal(charge));
            row(out, "cost", charges.iter().enumerate().map(term), "")?;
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
    let is_spanning = rules.must_connect && links.is_none();
    let pairs = if is_spanning { both_ways(&reach) } else { Vec::new() };
    for component in question.components() {
        if let Some(links) = &links {
            write_backbone(out, &component, links)?;
        }
        for &client in component.iter().filter(|&&vertex| question.is_client[vertex as usize]) {
            let terms = coverers[client as usize].iter().map(|other| format!("+ x{other}"));
            row(out, &format!("dominate{client}"), terms, " >= 1")?;
        }
        if is_spanning && component.len() > 1 {
            write_flow(out, &component, &pairs)?;
        }
    }
    writeln!(out, "Binary")?;
    vertices.clone().try_for_each(|vertex| writeln!(out, " x{vertex}"))?;
    vertices.filter(|_| links.is_some()).try_for_each(|vertex| writeln!(out, " root{vertex}"))?;
    writeln!(out, "End")
}

/// For each vertex, the others that it covers or that cover it.
fn both_ways(reach: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut pairs = reach.to_vec();
    for (member, covered) in (0..).zip(reach) {
        covered.iter().for_each(|&other| pairs[other as usize].push(member));
    }
    for others in &mut pairs {
        others.sort_unstable();
        others.dedup();
    }
    pairs
}

fn write_flow(out: &mut dyn Write, component: &[u32], pairs: &[Vec<u32>]) -> io::Result<()> {
    let (root, units) = (component[0], component.len() - 1);
    let terms =
        component.iter().map(|&vertex| format!("+ {} x{vertex}", pairs[vertex as usize].len()));
    row(out, &format!("count{root}"), terms, &format!(" >= {units}"))?;
    for &vertex in component {
        let others = &pairs[vertex as usize];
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

fn decimal(millionths: u64) -> String {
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
