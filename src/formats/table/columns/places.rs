//! Which columns hold a point's coordinates, and which its label.

use super::name::is_among;
use super::{Kind, Name, Table};
use crate::formats::options::ReadOptions;
use crate::formats::text::{decimal, starts_with_any_case};
use crate::support::error::Fault;

pub(super) const LATITUDE: &str = "lat latitude";
pub(super) const LONGITUDE: &str = "lon long lng longitude";
/// Words that may stand beside an axis, as in `pos_x` or `x (m)`.
const AXIS_WORDS: &str = "location coordinate coord position pos degrees deg km m";

pub(in crate::formats) struct Axes {
    /// x, y and perhaps z, with longitude as x. A single column holds WKT, or two numbers.
    pub columns: Vec<usize>,
    pub on_earth: bool,
    /// Whether nothing says which of the first two is x.
    pub is_order_unknown: bool,
}

/// The two numbers in `52.0, 5.1`, perhaps in brackets. `52,0` is one number.
pub(in crate::formats) fn pair_in_cell(text: &str) -> Option<[f64; 2]> {
    let (first, second) = text.trim_matches(['(', ')', '[', ']']).split_once(',')?;
    let is_clear = second.starts_with(' ')
        || first.contains('.') && second.contains('.')
        || text.ends_with([')', ']']);
    Some([decimal(first.trim())?, decimal(second.trim())?])
        .filter(|_| is_clear && !second.contains(','))
}

/// The coordinates in `POINT (11.5 48.1)`, and the number of their system if `SRID=4326;` stands before that.
pub fn wkt_point(text: &str) -> Option<([f64; 3], Option<u32>)> {
    let (system, point) = text.split_once(';').unwrap_or(("", text));
    let (kind, numbers) = point.strip_suffix(')')?.split_once('(')?;
    // A `MULTIPOINT` of several has a comma.
    let (kind, numbers) =
        match kind.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("multi"))
            && !numbers.contains(',')
        {
            true => (&kind[5..], numbers.trim().trim_matches(['(', ')'])),
            false => (kind, numbers),
        };
    let numbers: Vec<f64> = numbers.split_whitespace().map(decimal).collect::<Option<_>>()?;
    let point = match numbers[..] {
        _ if !starts_with_any_case(kind, "point") => return None,
        [x, y] => [x, y, 0.0],
        // The third number of a `POINT M` is a measure, and no height.
        [x, y, _] if kind.trim_end().ends_with(['M', 'm']) => [x, y, 0.0],
        [x, y, z] | [x, y, z, _] => [x, y, z],
        _ => return None,
    };
    let srid = system
        .get(5..)
        .filter(|_| starts_with_any_case(system, "srid="))
        .and_then(|srid| srid.parse().ok());
    Some((point, srid.filter(|&srid| srid > 0)))
}

/// The name's other words, if it has this axis.
fn stem<'a>(name: &'a Name, axis: &str) -> Option<Vec<&'a String>> {
    let others =
        name.words.iter().filter(|word| !is_among(word, axis) && !is_among(word, AXIS_WORDS));
    name.has(axis).then(|| others.collect())
}

impl Axes {
    pub fn new(columns: Vec<usize>, on_earth: bool) -> Self {
        Self { columns, on_earth, is_order_unknown: false }
    }

    pub fn unordered(columns: Vec<usize>) -> Self {
        Self { columns, on_earth: false, is_order_unknown: true }
    }

    /// The choices that the names offer: latitude and longitude if there are any, and else planes.
    pub fn named(names: &[Name]) -> Vec<Self> {
        let with = |axis: &'static str| {
            (0..names.len()).filter_map(move |at| Some((at, stem(&names[at], axis)?)))
        };
        for (first, second) in
            [(LONGITUDE, LATITUDE), ("x", "y"), ("easting east", "northing north")]
        {
            let is_only_pair =
                first != "x" && with(first).count() == 1 && with(second).count() == 1;
            let pair = |(x, own): (usize, Vec<&String>)| {
                let (y, _) =
                    with(second).find(|(y, other)| *y != x && (is_only_pair || *other == own))?;
                let z = with("z")
                    .find(|(_, other)| first != LONGITUDE && *other == own)
                    .map(|(z, _)| z);
                Some((
                    own.is_empty(),
                    Self::new([x, y].into_iter().chain(z).collect(), first == LONGITUDE),
                ))
            };
            let mut found = Vec::from_iter(with(first).take(10).filter_map(pair));
            if let Some(bare) = found.iter().position(|(is_bare, _)| *is_bare) {
                found = vec![found.swap_remove(bare)];
            }
            if !found.is_empty() {
                return found.into_iter().map(|(_, axes)| axes).collect();
            }
        }
        Vec::new()
    }
}

impl Table {
    /// Whether the header names one of these columns as a coordinate.
    pub fn has_points_in(&self, columns: [usize; 2]) -> bool {
        Axes::named(&self.names)
            .iter()
            .any(|axes| columns.iter().any(|at| axes.columns.contains(at)))
    }

    /// `cost` is a column of numbers that has another job.
    pub fn axes(&self, options: &ReadOptions, cost: Option<usize>) -> Result<Axes, Fault> {
        let wanted = &options.columns;
        let foreign = |among: &[usize]| {
            self.foreign_axes(among, options.degrees).filter(|_| !options.context.ignores_siting)
        };
        if !wanted.is_empty() {
            let mut columns = self.by_flag("--columns", wanted)?;
            let are = |columns: &[usize]| {
                columns.len() > 1
                    && self.names[columns[0]].has(LONGITUDE)
                    && self.names[columns[1]].has(LATITUDE)
            };
            if columns.len() > 1 && are(&[columns[1], columns[0]]) {
                columns.swap(0, 1);
            }
            let on_earth = are(&columns);
            return Ok(foreign(&columns)
                .filter(|_| columns.len() == 2)
                .unwrap_or(Axes::new(columns, on_earth)));
        }
        let mut choices = Axes::named(&self.names);
        if choices.is_empty() {
            let is_wkt =
                |&at: &usize| self.sample.fields(at).any(|field| wkt_point(field).is_some());
            choices.extend(self.columns().filter(is_wkt).map(|at| Axes::new(vec![at], false)));
        }
        if choices.is_empty() {
            choices.extend(foreign(&Vec::from_iter(self.columns())));
        }
        if choices.is_empty() && !options.context.ignores_siting {
            let has_pairs = |&at: &usize| {
                self.sample.is_filled(at)
                    && self
                        .sample
                        .fields(at)
                        .all(|field| field.is_empty() || pair_in_cell(field).is_some())
            };
            choices.extend(self.columns().filter(has_pairs).map(|at| Axes::new(vec![at], false)));
        }
        let is_number = |&at: &usize| {
            matches!(self.sample.kind(at), Kind::Whole | Kind::Numbers) && Some(at) != cost
        };
        let is_key = |at: usize| {
            self.names[at].is_index()
                || self.names[at].names_a_vertex()
                || self.sample.rows() > 2 && self.sample.counts_rows(at)
                || !options.context.ignores_siting && self.sample.numbers_rows(at)
        };
        let numbers = Vec::from_iter(
            self.columns().filter(is_number).filter(|&at| self.names.len() == 2 || !is_key(at)),
        );
        match (choices.len(), &numbers[..]) {
            (1, _) => Ok(choices.swap_remove(0)),
            (0, [x, y]) if !self.names[*x].is_measure() && !self.names[*y].is_measure() => {
                Ok(Axes::unordered(numbers))
            }
            _ => {
                let offered = match choices.is_empty() {
                    true => self.likely_axes(&numbers, options.degrees),
                    false => choices.into_iter().map(|axes| axes.columns).collect(),
                };
                let examples = Vec::from_iter(offered.iter().map(Vec::as_slice));
                let what = if options.degrees {
                    "which columns are the longitude and the latitude"
                } else {
                    "which columns are coordinates"
                };
                Err(self.refusal(what, "--columns", &examples).unless_links())
            }
        }
    }

    /// Neighbours among these columns of numbers, those with fractions first. Degrees come both ways round.
    pub fn likely_axes(&self, numbers: &[usize], are_degrees: bool) -> Vec<Vec<usize>> {
        let numbers = Vec::from_iter(
            numbers
                .iter()
                .copied()
                .filter(|&at| !self.names[at].is_measure() && self.sample.is_filled(at)),
        );
        let mut pairs = Vec::from_iter(numbers.windows(2));
        pairs.sort_by_key(|pair| {
            pair.iter().filter(|&&at| self.sample.kind(at) == Kind::Whole).count()
        });
        let orders = |pair: &[usize]| {
            are_degrees.then(|| vec![pair[1], pair[0]]).into_iter().chain([pair.to_vec()])
        };
        pairs.into_iter().flat_map(orders).collect()
    }

    /// The column that the releases before `--id` took for the labels, which their solutions use.
    pub fn first_id(&self, taken: &[usize]) -> Option<usize> {
        let mut others = self.columns().filter(|at| !taken.contains(at));
        others
            .clone()
            .find(|&at| self.names[at].is("id name label node"))
            .or(others.next().filter(|&at| at == 0))
    }

    /// The column of the points' labels, among those that are not `taken`.
    pub fn id(&self, taken: &[usize]) -> Result<Option<usize>, Fault> {
        let sample = &self.sample;
        let rank = |at: usize| {
            let (name, kind) = (&self.names[at], sample.kind(at));
            let numbers_rows = kind == Kind::Whole && sample.counts_rows(at) || name.is_index();
            Some(match kind {
                _ if taken.contains(&at) || !sample.is_unique(at) => return None,
                _ if name.is("id name label node") => 0,
                _ if at == 0 && name.names_a_vertex() && !name.is_index() => 1,
                _ if name.is_measure() || !matches!(kind, Kind::Whole | Kind::Words) => {
                    return None;
                }

                _ if name.names_a_vertex() && !name.is_index() => 2 + u8::from(!name.has("id")),
                _ if at == 0 && !numbers_rows => 4,
                Kind::Words if !name.is_index() && !name.has("wkt geometry") => 5,
                _ if at == 0 => 6,
                _ => return None,
            })
        };
        let best = self.columns().filter_map(rank).min();
        let found = Vec::from_iter(self.columns().filter(|&at| best.is_some() && rank(at) == best));
        match found[..] {
            [_, _, ..] if best == Some(5) => Err(self.refusal(
                "which column names the points",
                "--id",
                &Vec::from_iter(found.chunks(1)),
            )),
            [first, ..] if best < Some(6) => Ok(Some(first)),
            // A column that is named as the labels but repeats one is at fault, and is not passed
            // over.
            _ => Ok(self
                .columns()
                .find(|&at| !taken.contains(&at) && self.names[at].is("id node"))
                .or(found.first().copied())),
        }
    }
}
