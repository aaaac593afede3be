//! Orbits of columns, for *orbital branching* (Ostrowski, Linderoth, Rossi and Smriglio).
//!
//! A *symmetry* permutes the free columns and the unsettled rows of a node, and keeps their costs,
//! coefficients and right sides. It takes each solution to one of the same cost. So if some solution has
//! a column of an orbit, then one as good has any given column of it. The branch without that column
//! may then do without the whole orbit.
//!
//! Symmetries are guessed by colour refinement, with no backtracking, and then checked entry by entry.
//! One that is missed only makes an orbit smaller.

use super::relaxation::Relaxation;
use crate::support::union_find::UnionFind;

/// The entries that the refinements of one node may visit.
const MOST_WORK: usize = 2_000_000;
/// A node is not looked at unless that pays for so many rounds.
const LEAST_ROUNDS: usize = 50;

type Colours = Vec<u64>;

/// The columns and then the rows, as the points of a graph.
struct Points {
    /// The relaxation's name of each column.
    columns: Vec<usize>,
    /// A column's cost, or a row's right side.
    numbers: Vec<i64>,
    /// The points next to each, ascending, with the coefficients.
    next: Vec<Vec<(u32, i64)>>,
    entries: usize,
    work: usize,
}

/// The largest orbit that it finds among those of the candidates, with a candidate first. `None` if
/// it has one column only.
pub(super) fn orbit(relaxation: &Relaxation, candidates: &[usize]) -> Option<Vec<usize>> {
    let mut points = Points::new(relaxation)?;
    let count = points.columns.len();
    let first =
        (0..).zip(&points.numbers).map(|(at, &number)| mixed(number as u64, u64::from(at < count)));
    let colours = points.refined(first.collect())?;
    let mut sizes = foldhash::HashMap::<u64, usize>::default();
    colours[..count].iter().for_each(|&colour| *sizes.entry(colour).or_default() += 1);
    let places = candidates.iter().filter_map(|column| points.columns.binary_search(column).ok());
    let own = places.max_by_key(|&at| sizes[&colours[at]]).filter(|&at| sizes[&colours[at]] > 1)?;

    let (path, mut orbits) = (points.path(&colours, own)?, UnionFind::new(count));
    for other in (0..count).filter(|&other| colours[other] == colours[own]) {
        if orbits.find(other as u32) != orbits.find(own as u32)
            && let Some(images) = points.symmetry(&colours, other, &path)
        {
            (0..)
                .zip(&images[..count])
                .for_each(|(column, &image)| _ = orbits.union(column, image));
        }
    }
    let others = (0..count)
        .filter(|&other| other != own && orbits.find(other as u32) == orbits.find(own as u32));
    Some(Vec::from_iter([own].into_iter().chain(others).map(|at| points.columns[at])))
        .filter(|orbit| orbit.len() > 1)
}

fn mixed(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15)
        * u128::from(b.wrapping_mul(2) ^ 0xd1b5_4a32_d192_ed03);
    (product >> 64) as u64 ^ product as u64
}

fn sorted(colours: &[u64]) -> Colours {
    let mut sorted = colours.to_vec();
    sorted.sort_unstable();
    sorted
}

/// How one point after another was given a colour of its own, until all had one.
struct Path {
    /// The colour that each of them had.
    singled: Vec<u64>,
    last: Colours,
}

impl Points {
    fn new(relaxation: &Relaxation) -> Option<Self> {
        let rows = &relaxation.rows[..relaxation.own_rows];
        if rows.iter().map(|row| 2 * row.terms.len()).sum::<usize>() * LEAST_ROUNDS > MOST_WORK {
            return None;
        }
        let columns = Vec::from_iter(
            (0..relaxation.costs.len()).filter(|&column| relaxation.is_free(column)),
        );
        let mut numbers =
            Vec::from_iter(columns.iter().map(|&column| relaxation.costs[column] as i64));
        let mut next = vec![Vec::new(); columns.len()];
        for row in rows {
            let (mut least, mut terms) = (row.least, Vec::new());
            for &(column, times) in &row.terms {
                match columns.binary_search(&(column as usize)) {
                    Ok(place) => terms.push((place as u32, times)),
                    Err(_) => least -= times * relaxation.simplex.bounds(column as usize)[0] as i64,
                }
            }
            if terms.iter().map(|&(_, times)| times.min(0)).sum::<i64>() < least {
                terms.sort_unstable();
                terms.iter().for_each(|&(column, times)| {
                    next[column as usize].push((numbers.len() as u32, times))
                });
                numbers.push(least);
                next.push(terms);
            }
        }
        let entries = next.iter().map(|next| next.len() + 4).sum();
        Some(Self { columns, numbers, next, entries, work: 0 })
    }

    /// Splits colours by those of the neighbours, until none splits. `None` once the work is used up.
    fn refined(&mut self, mut colours: Colours) -> Option<Colours> {
        let mut count = 0;
        while self.work < MOST_WORK {
            self.work += self.entries;
            let around = |next: &[(u32, i64)]| {
                next.iter().fold(0, |sum, &(other, times)| {
                    mixed(colours[other as usize], times as u64).wrapping_add(sum)
                })
            };
            colours = colours
                .iter()
                .zip(&self.next)
                .map(|(&own, next)| mixed(own, around(next)))
                .collect();
            let now = sorted(&colours).chunk_by(u64::eq).count();
            if std::mem::replace(&mut count, now) >= now {
                return Some(colours);
            }
        }
        None
    }

    fn singled(&mut self, mut colours: Colours, point: usize) -> Option<Colours> {
        colours[point] = mixed(colours[point], 1);
        self.refined(colours)
    }

    fn path(&mut self, colours: &[u64], first: usize) -> Option<Path> {
        let mut path = Path { singled: Vec::new(), last: self.singled(colours.to_vec(), first)? };
        while let Some(&[colour, _]) = sorted(&path.last).windows(2).find(|pair| pair[0] == pair[1])
        {
            let point = path.last.iter().position(|&own| own == colour)?;
            path.singled.push(colour);
            path.last = self.singled(path.last, point)?;
        }
        Some(path)
    }

    /// The image of each point under a symmetry that takes the path's first point to this one.
    fn symmetry(&mut self, colours: &[u64], first: usize, path: &Path) -> Option<Vec<u32>> {
        let mut colours = self.singled(colours.to_vec(), first)?;
        for &colour in &path.singled {
            // The last point gives symmetries that move more, so that fewer are needed.
            let point = colours.iter().rposition(|&own| own == colour)?;
            colours = self.singled(colours, point)?;
        }
        // The path's colours are all different, so no two points get one image.
        let places = foldhash::HashMap::from_iter(colours.into_iter().zip(0..));
        let images: Vec<u32> =
            path.last.iter().map(|colour| places.get(colour).copied()).collect::<Option<_>>()?;
        let keeps = |(point, &image): (usize, &u32)| {
            let (image, count) = (image as usize, self.columns.len());
            let mut next = Vec::from_iter(
                self.next[point].iter().map(|&(other, times)| (images[other as usize], times)),
            );
            next.sort_unstable();
            (point < count) == (image < count)
                && self.numbers[point] == self.numbers[image]
                && next == self.next[image]
        };
        images.iter().enumerate().all(keeps).then_some(images)
    }
}
