//! DOT for Graphviz and GraphML for Gephi, with the set marked.

use std::io::{self, Write};

use super::marked::{BACKHAUL_COLOUR, CHOSEN_COLOUR, DROPPED_COLOUR, Edge, KEPT_COLOUR, Marked};

/// Real positions are scaled so that a mean edge is this many points long.
const DOT_EDGE_POINTS: f64 = 90.0;

pub(crate) fn write_dot(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let positions = graph.plane_positions();
    let scale = positions
        .as_ref()
        .map_or(1.0, |all| DOT_EDGE_POINTS / super::layout::mean_edge_length(graph, all));
    writeln!(out, "graph wcds {{\n  node [shape=ellipse];")?;
    for (vertex, &is_chosen) in (0..).zip(&marked.chosen) {
        // Graphviz reads backslash escapes and HTML entities in a label.
        let label = graph
            .labels
            .get(vertex)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;");
        let label = label.replace('\n', "\\n").replace(char::is_control, "\u{fffd}");
        write!(out, "  {vertex} [label=\"{label}\", chosen={is_chosen}")?;
        if is_chosen {
            write!(
                out,
                ", shape=box, style=filled, fillcolor=\"{CHOSEN_COLOUR}\", fontcolor=white"
            )?;
        }
        marked.attributes(vertex).try_for_each(|(key, value)| write!(out, ", {key}={value}"))?;
        marked.marks(vertex).try_for_each(|mark| write!(out, ", {}", mark.dot_style()))?;
        if let Some([x, y]) = positions.as_ref().map(|all| all[vertex as usize]) {
            write!(out, ", pos=\"{:.1},{:.1}\"", x * scale, y * scale)?;
        }
        writeln!(out, "];")?;
    }
    for Edge { ends: (a, b), is_kept, is_backhaul } in marked.lines() {
        let (colour, style) = match (is_backhaul, is_kept) {
            (Some(true), _) => (BACKHAUL_COLOUR, "penwidth=6, backhaul=true"),
            (_, true) => (KEPT_COLOUR, "penwidth=2"),
            (_, false) => (DROPPED_COLOUR, "style=dashed"),
        };
        writeln!(out, "  {a} -- {b} [kept={is_kept}, color=\"{colour}\", {style}];")?;
    }
    writeln!(out, "}}")
}

pub(crate) fn write_graphml(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let axes = [("x", "node", "double"), ("y", "node", "double")]
        .into_iter()
        .filter(|_| graph.positions.is_some());
    let terms = [("cost", "node", "double"), ("role", "node", "string")]
        .into_iter()
        .filter(|_| graph.costs_and_roles.is_some());
    let change = marked.earlier.as_ref().map(|_| ("change", "node", "string"));
    let has_sides = !graph.is_textbook();
    let flags = [
        ("weak", marked.is_weak.is_some()),
        ("client", has_sides),
        ("candidate", has_sides),
        ("uncovered", has_sides || marked.rejection.is_some()),
    ];
    for (name, owner, kind) in [("chosen", "node", "boolean"), ("kept", "edge", "boolean")]
        .into_iter()
        .chain(axes)
        .chain(terms)
        .chain(change)
        .chain(graph.has_backhaul().then_some(("backhaul", "edge", "boolean")))
        .chain(
            ["load", "capacity"]
                .into_iter()
                .filter(|_| graph.has_capacities())
                .map(|name| (name, "node", "double")),
        )
        .chain(
            flags
                .into_iter()
                .filter(|(_, is_said)| *is_said)
                .map(|(name, _)| (name, "node", "boolean")),
        )
    {
        writeln!(
            out,
            r#"  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#
        )?;
    }
    writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
    let ids =
        Vec::from_iter((0..graph.vertex_count() as u32).map(|vertex| marked.xml_label(vertex)));
    for (vertex, (id, is_chosen)) in ids.iter().zip(&marked.chosen).enumerate() {
        write!(out, r#"    <node id="{id}"><data key="chosen">{is_chosen}</data>"#)?;
        if let Some([x, y]) = graph.positions.as_ref().map(|all| all[vertex]) {
            write!(out, r#"<data key="x">{x}</data><data key="y">{y}</data>"#)?;
        }
        for (key, value) in marked.attributes(vertex as u32) {
            write!(out, r#"<data key="{key}">{value}</data>"#)?;
        }
        writeln!(out, "</node>")?;
    }
    for Edge { ends: (a, b), is_kept, is_backhaul } in marked.lines() {
        let (source, target) = (&ids[a as usize], &ids[b as usize]);
        let backhaul = is_backhaul.map(|is_so| format!(r#"<data key="backhaul">{is_so}</data>"#));
        let backhaul = backhaul.unwrap_or_default();
        writeln!(
            out,
            r#"    <edge source="{source}" target="{target}"><data key="kept">{is_kept}</data>{backhaul}</edge>"#
        )?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
