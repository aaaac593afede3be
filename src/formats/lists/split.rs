//! The ways in which lines may split into a vertex and its neighbours.

use super::numbered::is_separator;
use super::table::Table;
use crate::formats::reading::Reading;
use crate::formats::table::rows::Rows;
use crate::formats::text;
use crate::graph::labels::digits;

const ARROWS: [&str; 4] = ["-->", "->", "=>", "→"];

/// What clings to a label in a list from a program.
const DRESS: [char; 10] = ['[', ']', '{', '}', '"', '\'', ' ', '\t', ',', ';'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Split {
    /// `v: a b`, with a blank or nothing after the colon.
    Colon,
    /// `v:a b` or `v -> a b`. Labels may have such a colon, and edges such an arrow.
    Mark,
    /// Numbers, with anything between them.
    Numbers,
    /// The fields of a table.
    Fields,
    /// A table of two columns, whose second is a list.
    Nested,
}

impl Split {
    pub const ALL: [Self; 5] = [Self::Colon, Self::Mark, Self::Numbers, Self::Fields, Self::Nested];

    /// The data lines from `skipped` on. `None` if one does not split so or, except after a colon,
    /// if a vertex has two lines.
    pub fn read(self, reading: &Reading, skipped: usize) -> Option<Table> {
        let mut table = Table::default();
        let mut lines = text::data_lines(reading.text).skip(skipped);
        match self {
            Self::Colon | Self::Mark => {
                let lines =
                    lines.filter(|(_, content)| !content.chars().all(|c| DRESS.contains(&c)));
                lines
                    .clone()
                    .take(2)
                    .try_for_each(|(_, content)| self.halves(content).map(drop))?;
                let has_blanks =
                    |(_, content)| self.halves(content).is_some_and(|(head, _)| head.contains(' '));
                let are_names_long = lines.clone().any(has_blanks);
                for (line, content) in lines {
                    let (head, list) = self.halves(content)?;
                    table.add(line, head, items(list, are_names_long));
                    if self == Self::Mark && table.repeated_head.is_some() {
                        return None;
                    }
                }
            }
            Self::Numbers => {
                for (line, content) in lines {
                    let mut words = content.split(is_separator).filter(|word| !word.is_empty());
                    if !words.clone().all(|word| digits(word).is_some())
                        || table.repeated_head.is_some()
                    {
                        return None;
                    }
                    words.next().into_iter().for_each(|head| table.add(line, head, words.clone()));
                }
            }
            Self::Fields | Self::Nested => {
                let mut fits = true;
                let read = Rows::new(reading).each_from(lines.next()?.0, |row| {
                    let (head, rest) = (row.fields[0], &row.fields[1..]);
                    match (self, rest) {
                        (Self::Nested, [list]) => {
                            table.add(row.line, head, items(list, head.contains(' ')))
                        }
                        (Self::Nested, [_, _, ..]) => fits = false,
                        _ => table.add(
                            row.line,
                            head,
                            rest.iter().copied().filter(|field| !field.is_empty()),
                        ),
                    }
                    fits &= !head.is_empty() && table.repeated_head.is_none();
                    Ok(fits)
                });
                read.ok().filter(|()| fits)?;
            }
        }
        (table.rows > 0 && (self == Self::Colon || table.repeated_head.is_none())).then_some(table)
    }

    /// A line's vertex and its list.
    fn halves(self, line: &str) -> Option<(&str, &str)> {
        let at_colon = |(at, _): (usize, &str)| (&line[..at], &line[at + 1..]);
        let mut colons = line.match_indices(':').map(at_colon);
        let (head, list) = match self {
            Self::Colon => {
                colons.find(|(_, list)| list.is_empty() || list.starts_with([' ', '\t', '[']))?
            }
            _ => ARROWS.iter().find_map(|arrow| line.split_once(arrow)).or_else(|| {
                colons
                    .next()
                    .filter(|(head, list)| !head.contains(is_separator) && !list.contains(':'))
            })?,
        };
        let head = head.trim_matches(DRESS);
        // Before the colon of an attribute, as in `a b {'weight': 2}`, there is more than a label.
        let is_label = !head.is_empty()
            && !head.contains(['{', '[', '\t', '"', ';'])
            && (!head.contains(',') || head.starts_with('('));
        is_label.then_some((head, list))
    }
}

/// The labels of a list, split by commas or the like if it has any, and otherwise by blanks.
/// A tuple such as `(0, 1)` is one label.
fn items(list: &str, are_names_long: bool) -> impl Iterator<Item = &str> {
    let list = list.trim_matches(|c| DRESS.contains(&c) && c != '"' && c != '\'');
    let splits_at_blanks = !are_names_long && !list.contains(['"', '\''])
        || list.starts_with('"') && !list.contains(',');
    let has_marks = list.contains([',', ';', '|', '\t']) && !list.starts_with('(');
    let (mut depth, mut is_quoted) = (0usize, false);
    let items = list.split(move |c| {
        is_quoted ^= c == '"';
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        depth == 0
            && !is_quoted
            && (",;|\t".contains(c) || c == ' ' && splits_at_blanks && !has_marks)
    });
    let is_label = |item: &&str| !item.is_empty() && *item != "-" && !ARROWS.contains(item);
    items.map(|item| item.trim_matches(DRESS)).filter(is_label)
}
