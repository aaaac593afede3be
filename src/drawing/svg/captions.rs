//! The words around the plan: its heading, its scale and its legend.

use std::io::{self, Write};

use super::symbols::{Line, Symbol, write_range};
use super::{FULL_MARK, MARGIN, Page};
use crate::drawing::colours::PALETTE;
use crate::drawing::marked::{Marked, xml_text};
use crate::drawing::marks::{ALARM_COLOUR, Mark};

const TEXT: f64 = 13.0;
const TITLE: f64 = 18.0;
const ROW: f64 = 32.0;

/// About as wide as a common sans-serif font makes it, and seldom less.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| if c.is_ascii() { 0.58 } else { 1.0 }).sum::<f64>()
}

fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    text.split(' ').fold(Vec::new(), |mut lines: Vec<String>, word| {
        match lines
            .last_mut()
            .filter(|line| text_width(line, size) + text_width(word, size) + size < width)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
        lines
    })
}

fn write_text(
    out: &mut dyn Write,
    [x, y]: [f64; 2],
    size: f64,
    style: &str,
    text: &str,
) -> io::Result<()> {
    writeln!(
        out,
        r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}"{style}>{}</text>"#,
        xml_text(text)
    )
}

/// It ends at 0. Gives the height at which it starts.
pub(super) fn write_heading(out: &mut dyn Write, marked: &Marked, width: f64) -> io::Result<f64> {
    let alarm = format!(r#" fill="{ALARM_COLOUR}" font-weight="bold""#);
    let fault = marked.fault().map(|fault| (fault, TEXT, alarm.as_str()));
    let question = (marked.question(), TEXT, r##" fill="#444""##);
    let paragraphs =
        [(marked.headline(), TITLE, r#" font-weight="bold""#), question].into_iter().chain(fault);
    let lines = paragraphs.flat_map(|(text, size, style)| {
        wrapped(&text, size, width - 2.0 * MARGIN).into_iter().map(move |line| (line, size, style))
    });
    let mut y = -4.0;
    for (line, size, style) in Vec::from_iter(lines).into_iter().rev() {
        write_text(out, [MARGIN, y], size, style, &line)?;
        y -= 1.6 * size;
    }
    Ok((y - 10.0).floor())
}

pub(super) enum Entry {
    Symbol(Symbol),
    Mark(Mark),
    Line(Line),
    Range,
}

/// What the plan has drawn, from below.
#[derive(Default)]
pub(super) struct Legend(Vec<(Entry, String)>);

impl Legend {
    /// What the plan has none of gets no entry.
    pub fn add(&mut self, entry: Entry, name: &str, count: Option<usize>) {
        let caption = count.map_or(name.into(), |count| format!("{name} ({count})"));
        self.0.extend((count != Some(0)).then_some((entry, caption)));
    }

    /// With the scale, if there are positions, and the remarks on them. Gives the height at which it ends.
    pub fn write(
        mut self,
        out: &mut dyn Write,
        page: &Page,
        remarks: &[String],
    ) -> io::Result<f64> {
        let (has_scale, mut top) = (page.marked.graph.positions.is_some(), page.height);
        if has_scale {
            write_scale(out, page)?;
        }
        for remark in remarks {
            top += if has_scale { 18.0 } else { 0.0 };
            write_text(out, [MARGIN, top + 4.0], 11.0, r##" fill="#666""##, remark)?;
        }
        self.0.reverse();
        self.0.sort_by_key(|(entry, _)| !matches!(entry, Entry::Symbol(_)));
        let [mut x, mut y] = [MARGIN, top + ROW];
        for (entry, caption) in &self.0 {
            let width = 48.0 + text_width(caption, TEXT);
            if x > MARGIN && x + width > page.width {
                [x, y] = [MARGIN, y + ROW];
            }
            let (centre, colour) = ([x + 8.0, y], PALETTE[0]);
            match *entry {
                Entry::Symbol(symbol) => {
                    symbol.write(out, centre, colour, FULL_MARK, &xml_text(caption))?
                }
                Entry::Mark(mark) => {
                    let symbol = if mark.is_chosen() { Symbol::Chosen } else { Symbol::Other };
                    symbol.write(out, centre, colour, FULL_MARK, caption)?;
                    mark.write_svg(out, centre, FULL_MARK)?;
                }
                Entry::Line(line) => line.write(
                    out,
                    [([[x - 4.0, y], [x + 20.0, y]], colour)].into_iter(),
                    FULL_MARK,
                )?,
                Entry::Range => write_range(out, centre, 11.0, colour)?,
            }
            write_text(out, [x + 28.0, y + 4.5], TEXT, "", caption)?;
            x += width;
        }
        Ok((y + 0.8 * ROW).ceil())
    }
}

/// A bar of 1, 2 or 5 times a power of ten.
fn write_scale(out: &mut dyn Write, page: &Page) -> io::Result<()> {
    let most = page.width / 5.0 / page.scale;
    let power = 10f64.powi(most.log10().floor() as i32);
    let Some(length) = [5.0, 2.0, 1.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&length| length <= most && length.is_normal())
    else {
        return Ok(());
    };
    let graph = page.marked.graph;
    let caption = match graph.is_on_earth || graph.crs.is_some() {
        true if length >= 1000.0 => format!("{} km; north is up", length / 1000.0),
        true => format!("{} m; north is up", length as f32),
        false => format!("{}, in the unit of the positions", length as f32),
    };
    let (y, bar) = (page.height - 4.0, length * page.scale);
    writeln!(
        out,
        r##"<path class="scale" d="M{MARGIN} {y:.1}v6h{bar:.1}v-6" fill="none" stroke="#111" stroke-width="1.5"/>"##
    )?;
    write_text(out, [MARGIN + bar + 8.0, y + 7.0], 12.0, "", &caption)
}
