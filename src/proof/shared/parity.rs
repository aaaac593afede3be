//! The search for *zero-half cuts*: half the sum of some rows, rounded up.
//!
//! Let the *weight* of some rows be their slack, plus the values of the columns whose sum in them is odd.
//! Rows whose right-hand sides have an odd sum give a broken cut just if that weight is below 1. Such a
//! *choice* is a light word of a binary code. It is sought in *windows* of neighbouring rows: Gaussian
//! elimination, heaviest columns first, gives a basis of light words, and each odd one then descends by
//! adding even ones. Any choice gives a valid cut, so a miss costs only strength.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;
use rand::Rng as _;

use super::simd::tuned;
use crate::support::Rng;
use crate::support::bits::ones;
use crate::support::lists::Lists;

/// Within a window, weights are in whole parts of 1.
type Weight = i16;
const ONE: f32 = 2048.0;
const MOST_WEIGHT: Weight = (0.97 * ONE) as Weight;
/// No descent uses a heavier word, so that twice its weight is a `Weight` too.
const HEAVIEST_WORD: i32 = 4 * ONE as i32;
/// The costs of adding so many words are updated at once.
const LANES: usize = 16;
/// So many rows become central in a window that is passed over.
const PASSED_OVER: usize = 8;

/// Rows modulo 2.
pub(crate) struct Parities<'a> {
    /// Each row's odd columns.
    pub columns: Lists,
    pub slacks: Vec<f32>,
    /// Whether each right-hand side is.
    pub is_odd: Vec<bool>,
    pub values: &'a [f32],
    /// For each column, the rows that it makes neighbours.
    pub neighbours: Lists,
}

/// How large windows are, and how much they overlap.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub rows: usize,
    /// So many of those that are nearest to the start become *central*, and begin no window of their own.
    pub centre: usize,
    /// A window is passed over unless this share of its rows are not central yet.
    pub least_new: f32,
}

struct Window<'a> {
    parities: &'a Parities<'a>,
    /// In order of distance.
    rows: Vec<u32>,
    /// For each row, the start of the last window that it was in, counted from 1.
    last_start: Vec<u32>,
    /// Scratch for each column, and 0 between windows.
    notes: Vec<u32>,
    code: Code,
}

/// A column of a window's code.
#[derive(Clone, Copy)]
enum Source {
    /// That of the row at this place in the window. A word has it just if it has that row.
    Slack(u32),
    Column(u32),
}

/// A word for each row, with a bit for each column, and after those one for the right-hand side.
#[derive(Default)]
struct Code {
    /// Descending.
    weights: Vec<Weight>,
    sources: Vec<Source>,
    width: usize,
    words: Vec<u64>,
}

impl Parities<'_> {
    /// Gives `take` the light odd choices of the window around each start, lightest first.
    pub fn search(
        &self,
        starts: Vec<u32>,
        shape: Shape,
        rng: &mut Rng,
        must_stop: &dyn Fn() -> bool,
        mut take: impl FnMut(&[u32]),
    ) {
        let (mut is_central, mut choice) = (vec![false; self.slacks.len()], Vec::new());
        let mut window = Window {
            parities: self,
            rows: Vec::new(),
            last_start: vec![0; self.slacks.len()],
            notes: vec![0; self.values.len()],
            code: Code::default(),
        };
        for start in starts {
            if is_central[start as usize] {
                continue;
            } else if must_stop() {
                return;
            }
            window.gather(start, shape.rows);
            let new = window.rows.iter().filter(|&&row| !is_central[row as usize]).count();
            let is_new = new as f32 >= shape.least_new * window.rows.len() as f32;
            let centre = match is_new {
                false => PASSED_OVER,
                true if window.rows.len() < shape.rows => shape.rows,
                true => shape.centre,
            };
            window.rows.iter().take(centre).for_each(|&row| is_central[row as usize] = true);
            if !is_new {
                continue;
            }
            window.encode(rng);
            let code = &mut window.code;
            for word in tuned!(simd => { code.eliminate(); code.light_odd_words(simd) }) {
                choice.clear();
                choice.extend(code.columns_of(&word).filter_map(|at| match code.sources[at] {
                    Source::Slack(place) => Some(window.rows[place as usize]),
                    Source::Column(_) => None,
                }));
                take(&choice);
            }
        }
    }
}

impl Window<'_> {
    fn gather(&mut self, start: u32, size: usize) {
        let (Parities { columns, neighbours, .. }, mut next) = (self.parities, 0);
        self.rows.clear();
        self.rows.push(start);
        self.last_start[start as usize] = start + 1;
        while next < self.rows.len() && self.rows.len() < size {
            for &row in columns[self.rows[next]].iter().flat_map(|&column| &neighbours[column]) {
                if std::mem::replace(&mut self.last_start[row as usize], start + 1) != start + 1 {
                    self.rows.push(row);
                }
            }
            next += 1;
        }
        self.rows.truncate(size);
    }

    /// Columns that are odd in the same rows become one. They are told by the sum of those rows' random keys.
    fn encode(&mut self, rng: &mut Rng) {
        let (Parities { columns, slacks, is_odd, values, .. }, code) =
            (self.parities, &mut self.code);
        let (mut met, mut all) = (Vec::new(), Vec::new());
        for (&row, place) in self.rows.iter().zip(0..) {
            let key = rng.random::<u32>().max(1);
            all.push((key, slacks[row as usize], Source::Slack(place)));
            for &column in &columns[row] {
                let sum = &mut self.notes[column as usize];
                if *sum == 0 {
                    met.push(column);
                }
                *sum = sum.wrapping_add(key).max(1);
            }
        }
        let mut places = foldhash::HashMap::from_iter(all.iter().map(|own| own.0).zip(0..));
        places.reserve(met.len());
        for &column in &met {
            let key = std::mem::take(&mut self.notes[column as usize]);
            let place = *places.entry(key).or_insert_with(|| {
                all.push((key, 0.0, Source::Column(column)));
                all.len() - 1
            });
            all[place].1 += values[column as usize];
        }
        let weight = |value: f32| (value.min(1.0) * ONE) as u64;
        let mut order =
            Vec::from_iter(all.iter().zip(0..).map(|(own, at)| weight(own.1) << 32 | at));
        order.sort_unstable();
        (code.weights, code.sources) = order
            .iter()
            .rev()
            .map(|&key| ((key >> 32) as Weight, all[key as u32 as usize].2))
            .unzip();
        code.width = order.len() / 64 + 1;
        code.words.clear();
        code.words.resize(self.rows.len() * code.width, 0);
        let mut set =
            |place: usize, bit: usize| code.words[place * code.width + bit / 64] |= 1 << (bit % 64);
        for (bit, &source) in code.sources.iter().enumerate() {
            match source {
                Source::Slack(place) => set(place as usize, bit),
                Source::Column(column) => self.notes[column as usize] = bit as u32 + 1,
            }
        }
        for (place, &row) in self.rows.iter().enumerate() {
            let notes = columns[row].iter().map(|&column| self.notes[column as usize] as usize);
            notes.filter(|&note| note > 0).for_each(|note| set(place, note - 1));
            if is_odd[row as usize] {
                set(place, order.len());
            }
        }
        met.iter().for_each(|&column| self.notes[column as usize] = 0);
    }
}

impl Code {
    #[inline(always)]
    fn columns_of(&self, word: &[u64]) -> impl Iterator<Item = usize> {
        let bits = word
            .iter()
            .enumerate()
            .flat_map(|(at, &bits)| ones(bits).map(move |bit| 64 * at + bit));
        bits.filter(|&bit| bit < self.weights.len())
    }

    /// Brings the words into reduced echelon form.
    #[inline(always)]
    fn eliminate(&mut self) {
        let (width, count) = (self.width, self.words.len() / self.width);
        let (mut is_pivot, mut holders, mut pivot) =
            (vec![false; count], Vec::new(), vec![0; width]);
        // The part of each word that has the present bit, side by side.
        let (mut parts, mut left) = (vec![0; count.next_multiple_of(64)], count);
        for bit in 0..self.weights.len() {
            let part = bit / 64;
            if bit % 64 == 0 {
                parts
                    .iter_mut()
                    .zip(self.words.chunks_exact(width))
                    .for_each(|(own, word)| *own = word[part]);
            }
            holders.clear();
            for (first, parts) in (0..).step_by(64).zip(parts.as_chunks::<64>().0) {
                let holding = (0..64).fold(0, |all, at| all | (parts[at] >> (bit % 64) & 1) << at);
                ones(holding).for_each(|at| holders.push(first + at));
            }
            let Some(&first) = holders.iter().find(|&&at| !is_pivot[at]) else { continue };
            is_pivot[first] = true;
            pivot.copy_from_slice(&self.words[first * width..][..width]);
            for &at in holders.iter().filter(|&&at| at != first) {
                add(&mut self.words[at * width..][..width], &pivot);
                parts[at] ^= pivot[part];
            }
            left -= 1;
            if left == 0 {
                break;
            }
        }
    }

    /// Steepest descent from each odd word, lightest result first.
    #[inline(always)]
    fn light_odd_words<S: Simd>(&self, simd: S) -> Vec<Vec<u64>> {
        let (mut odd, mut even, mut bits) = (Vec::new(), Vec::new(), Lists::new());
        let (parity, mut scratch) = (self.weights.len(), Vec::new());
        for (word, at) in self.words.chunks_exact(self.width).zip(0..) {
            self.columns_of(word).for_each(|bit| scratch.push(bit as u32));
            bits.push(scratch.drain(..));
            let weights = bits[at].iter().map(|&bit| self.weights[bit as usize]);
            let weight: i32 = weights.clone().map(i32::from).sum();
            // No other word has its first column, so that stays.
            if weight < HEAVIEST_WORD && weights.take(1).all(|first| first < MOST_WEIGHT) {
                let is_odd = word[parity / 64] >> (parity % 64) & 1 == 1;
                if is_odd { &mut odd } else { &mut even }.push((weight as Weight, at, word));
            }
        }
        // To add an even word costs its own weight, less twice that of each column which cancels.
        let vectors = even.len().div_ceil(LANES);
        let (mut twice, mut own) = (vec![[0; LANES]; vectors * parity], vec![[0; LANES]; vectors]);
        for (place, &(weight, at, _)) in even.iter().enumerate() {
            let (vector, lane) = (place / LANES, place % LANES);
            own[vector][lane] = weight;
            for bit in bits[at].iter().map(|&bit| bit as usize) {
                twice[vector * parity + bit][lane] = 2 * self.weights[bit];
            }
        }
        let (mut light, mut costs, mut word) = (Vec::new(), own.clone(), vec![0; self.width]);
        for (mut weight, mut at, mut added) in odd {
            costs.copy_from_slice(&own);
            word.fill(0);
            loop {
                add(&mut word, added);
                let mut least = i16x16::splat(simd, 0);
                for (costs, twice) in costs.iter_mut().zip(twice.chunks_exact(parity)) {
                    let mut sum = i16x16::load_array_ref(simd, costs);
                    for bit in bits[at].iter().map(|&bit| bit as usize) {
                        let sign = 1 - 2 * (word[bit / 64] >> (bit % 64) & 1) as Weight;
                        sum += i16x16::load_array_ref(simd, &twice[bit]) * sign;
                    }
                    (*costs, least) = (sum.to_array(), least.min(sum));
                }
                let least @ ..0 = least.reduce_min() else { break };
                let best = costs.as_flattened().iter().position(|&cost| cost == least);
                (_, at, added) = even[best.expect("one is the least")];
                weight += least;
            }
            if weight < MOST_WEIGHT {
                light.push((weight, word.clone()));
            }
        }
        light.sort_unstable();
        light.dedup();
        light.into_iter().map(|(_, word)| word).collect()
    }
}

#[inline(always)]
fn add(word: &mut [u64], other: &[u64]) {
    word.iter_mut().zip(other).for_each(|(bits, other)| *bits ^= other);
}
