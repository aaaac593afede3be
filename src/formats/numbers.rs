//! The one rule for the numbers in a column or a matrix. Only all of them together tell whether the
//! mark in `1,250` sets thousands or decimals apart.

use std::borrow::Cow;

use super::options::ReadOptions;
use super::text::{decimal, starts_with_error};
use crate::support::error::{Fault, quoted};

/// The first two may also be the decimal mark.
const MARKS: [char; 6] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\''];

pub(super) const DOUBT: &str =
    "may be thousands or decimals; write thousands with no mark, and decimals with a fourth digit";

/// Whether a cell says that it has no number, as routers do where there is no route.
pub(super) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["na", "n/a", "nan", "null", "none", "inf", "infinity", "∞", "<na>"];
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    WORDS.iter().any(|known| unsigned.eq_ignore_ascii_case(known))
        || cell.chars().all(|c| "-–—?".contains(c))
        || starts_with_error(cell)
}

/// A threshold takes these words as 1 and 0.
pub(super) fn truth(cell: &str) -> Option<bool> {
    let is_among = |words: [&str; 4]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let [is_true, is_false] =
        [["true", "yes", "on", "up"], ["false", "no", "off", "down"]].map(is_among);
    (is_true || is_false).then_some(is_true)
}

/// Whether this mark stands between groups of three digits, and nowhere else.
fn is_grouped(text: &str, mark: char) -> bool {
    let text = text.strip_prefix('-').unwrap_or(text);
    let whole = text.split(|c| c != mark && MARKS[..2].contains(&c)).next().unwrap_or("");
    let (mut groups, are_digits) =
        (whole.split(mark), |group: &str| group.bytes().all(|byte| byte.is_ascii_digit()));
    whole.contains(mark)
        && !text[whole.len()..].contains(mark)
        && groups.next().is_some_and(|first| {
            (1..=3).contains(&first.len()) && are_digits(first) && !first.starts_with('0')
        })
        && groups.all(|group| group.len() == 3 && are_digits(group))
}

/// The place among [`MARKS`] of the one in a number such as `1,250`, which alone does not show what it is.
fn doubtful_mark(text: &str) -> Option<usize> {
    let at = text.len().checked_sub(4)?;
    let mark = MARKS[..2].iter().position(|&mark| text.as_bytes()[at] == mark as u8)?;
    (text.matches(&MARKS[..2]).count() == 1 && is_grouped(text, MARKS[mark])).then_some(mark)
}

/// A number in any notation, for the code that only asks whether it is one, or is 0.
pub(super) fn any_number(text: &str) -> Option<f64> {
    decimal(text).or_else(|| decimal(&ungrouped(text)?))
}

/// Whether a column has numbers, and nothing else but gaps.
pub(super) fn are_measures<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    cells.clone().all(|cell| any_number(cell).is_some() || is_missing(cell))
        && !cells.all(is_missing)
}

fn ungrouped(text: &str) -> Option<String> {
    MARKS.into_iter().find(|&mark| is_grouped(text, mark)).map(|mark| text.replace(mark, ""))
}

/// What some numbers show of their marks.
#[derive(Clone, Default)]
pub(super) struct Notation {
    /// Whether the table is split by semicolons, as where the comma is the decimal mark.
    pub expects_decimal_comma: bool,
    /// For the comma and the point, whether some number shows that it sets thousands apart, by having
    /// it twice or before the other.
    groups: [bool; 2],
    /// Whether some number can only have it before its decimals.
    is_decimal: [bool; 2],
}

impl Notation {
    pub fn observe(&mut self, text: &str) {
        if doubtful_mark(text).is_some() {
            return;
        }
        for (at, mark) in
            MARKS[..2].iter().copied().enumerate().filter(|&(_, mark)| text.contains(mark))
        {
            if is_grouped(text, mark) { self.groups[at] = true } else { self.is_decimal[at] = true }
        }
    }

    /// Whether a doubtful mark sets thousands apart. `None` if that cannot be told.
    fn is_grouping(&self, mark: usize) -> Option<bool> {
        let is_comma_decimal =
            self.is_decimal[0] || self.expects_decimal_comma && !self.is_decimal[1];
        match self.groups[mark] && !self.is_decimal[mark] {
            true => Some(true),
            false => ((mark == 0) == is_comma_decimal).then_some(false),
        }
    }

    /// One of the numbers that it has observed, with no mark but the decimal one. `None` if it is in doubt.
    pub fn plain<'a>(&self, text: &'a str) -> Option<Cow<'a, str>> {
        let is_decimal = |mark| Some(!self.is_grouping(mark)?);
        if doubtful_mark(text).map_or(Some(false), is_decimal)? {
            return Some(text.into());
        }
        // A mark that is the decimal one elsewhere cannot group here.
        let is_mixed = (0..2).any(|at| self.is_decimal[at] && is_grouped(text, MARKS[at]));
        Some(ungrouped(text).filter(|_| !is_mixed).map_or(text.into(), Cow::from))
    }
}

/// A column of numbers, read one by one. NaN stands for one that is missing.
#[derive(Default)]
pub(super) struct Numbers {
    pub notation: Notation,
    /// A doubtful mark is taken as the decimal one for now.
    values: Vec<f64>,
    /// For the comma and the point, the places of the numbers in which it is doubtful, and the first of those.
    doubtful: [(Vec<u32>, Option<Fault>); 2],
}

impl Numbers {
    pub fn new(expects_decimal_comma: bool) -> Self {
        Self {
            notation: Notation { expects_decimal_comma, ..Notation::default() },
            ..Self::default()
        }
    }

    pub fn push(&mut self, value: f64) {
        self.values.push(if value.is_finite() { value } else { f64::NAN });
    }

    /// False if it is no number, and is not missing either.
    pub fn read(&mut self, cell: &str, line: Option<usize>) -> bool {
        let Some(value) = any_number(cell) else {
            let other = truth(cell).map(f64::from).or(is_missing(cell).then_some(f64::NAN));
            return other.map(|value| self.push(value)).is_some();
        };
        self.notation.observe(cell);
        if let Some((places, first)) = doubtful_mark(cell).map(|mark| &mut self.doubtful[mark]) {
            places.push(self.values.len() as u32);
            first.get_or_insert_with(|| {
                line.into_iter().fold(Fault::new(format!("{} {DOUBT}", quoted(cell))), Fault::on)
            });
        }
        self.push(value);
        true
    }

    /// The next is the same as the last.
    pub fn repeat(&mut self) {
        let Some(&last) = self.values.last() else { return };
        let next = self.values.len() as u32;
        for (places, _) in
            self.doubtful.iter_mut().filter(|(places, _)| places.last() == Some(&(next - 1)))
        {
            places.push(next);
        }
        self.values.push(last);
    }

    pub fn settled(mut self, options: &ReadOptions) -> Result<Vec<f64>, Fault> {
        for (mark, (places, first)) in self.doubtful.into_iter().enumerate() {
            let Some(doubt) = first.filter(|_| !options.context.is_naive) else { continue };
            if self.notation.is_grouping(mark).ok_or(doubt)? {
                for value in places.into_iter().map(|at| at as usize) {
                    self.values[value] = (self.values[value] * 1000.0).round();
                }
            }
        }
        Ok(self.values)
    }
}
