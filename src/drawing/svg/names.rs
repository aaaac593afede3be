//! Writes labels beside their vertices, where there is room. Every label also shows under the pointer.

use std::io::{self, Write};

use super::Page;
use super::captions::text_width;
use crate::drawing::marked::xml_text;

/// Up to so many vertices are all named, and up to so many heads and uncovered clients.
const MOST_NAMED: usize = 100;
const MOST_NAMED_HEADS: usize = 400;
const MOST_NAMED_GAPS: usize = 20;
const LABEL_CHARS: usize = 24;

/// Left, top, right and bottom.
type Frame = [f64; 4];

fn overlap(a: &Frame, b: &Frame) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

pub(super) fn write(out: &mut dyn Write, page: &Page) -> io::Result<()> {
    let (marked, graph) = (page.marked, page.marked.graph);
    let heads = marked.members.iter().copied().filter(|_| marked.members.len() <= MOST_NAMED_HEADS);
    let is_gap = |vertex: &u32| marked.is_left_out(*vertex);
    let names_gaps = graph.vertices().filter(is_gap).count() <= MOST_NAMED_GAPS;
    let is_named =
        |vertex: &u32| graph.vertex_count() <= MOST_NAMED || names_gaps && is_gap(vertex);
    let others = graph
        .vertices()
        .filter(is_named)
        .filter(|&vertex| !marked.chosen[vertex as usize] && page.shows(vertex));
    let clearance = |vertex: u32| match (page.marks(vertex).last(), marked.chosen[vertex as usize])
    {
        (Some(_), _) => 3.9 * page.mark_of(vertex),
        (None, true) => 2.1 * page.mark_of(vertex),
        (None, false) => 1.3 * page.mark,
    };
    let around = |vertex: u32| {
        let ([x, y], half) = (page.points[vertex as usize], 0.9 * clearance(vertex));
        [x - half, y - half, x + half, y + half]
    };
    let mut taken = Vec::from_iter(heads.clone().map(around));
    for vertex in heads.chain(others) {
        let (label, is_head) = (graph.labels.get(vertex), marked.chosen[vertex as usize]);
        let mut label: String = match label.char_indices().nth(LABEL_CHARS) {
            Some((cut, _)) => format!("{}…", &label[..cut]),
            None => label.into(),
        };
        let load = marked.load(vertex).zip(graph.capacity(vertex));
        label.extend(load.map(|(load, capacity)| format!(" ({load}/{capacity})")));
        let (size, weight) = if is_head { (12.0, "bold") } else { (10.0, "normal") };
        let ([x, y], gap, width) =
            (page.points[vertex as usize], clearance(vertex), 1.1 * text_width(&label, size));
        let level = y - size / 2.0;
        let corners = [
            [x - width / 2.0, y - gap - size],
            [x + gap, level],
            [x - gap - width, level],
            [x - width / 2.0, y + gap],
        ];
        let is_free = |frame: &Frame| {
            frame[0] >= 0.0
                && frame[2] <= page.width
                && !taken.iter().any(|other| overlap(frame, other))
        };
        let Some(frame) = corners
            .into_iter()
            .map(|[left, top]| [left, top, left + width, top + size])
            .find(is_free)
        else {
            continue;
        };
        taken.push(frame);
        let place = format!(
            r#"x="{:.1}" y="{:.1}" font-size="{size}" font-weight="{weight}" text-anchor="middle""#,
            frame[0] + width / 2.0,
            frame[3] - 2.0
        );
        for paint in
            [r#"stroke="white" stroke-width="3" stroke-linejoin="round""#, r##"fill="#111""##]
        {
            writeln!(
                out,
                r#"<text {place} {paint} pointer-events="none">{}</text>"#,
                xml_text(&label)
            )?;
        }
    }
    Ok(())
}
