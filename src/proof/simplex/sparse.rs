//! A vector that is mostly 0, and lists of its entries.

/// Entries are marked in blocks of this many. A mark is a plain store, which costs far less than a
/// list of the entries would, and a pass still skips nearly all of a vector that is nearly empty.
const BLOCK: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Sparse {
    values: Vec<f64>,
    /// The other blocks are all 0. Their number is a multiple of 8.
    is_marked: Vec<u8>,
}

/// What is smaller is rounding error.
pub(super) const TINY: f64 = 1e-12;

impl Sparse {
    /// Makes it all 0, with room for so many entries.
    pub fn reset(&mut self, len: usize) {
        let mut from = 0;
        while let Some(block) = self.next_block(from) {
            self.values[BLOCK * block..][..BLOCK].fill(0.0);
            (self.is_marked[block], from) = (0, block + 1);
        }
        self.is_marked.resize(len.div_ceil(BLOCK).next_multiple_of(8), 0);
        self.values.resize(BLOCK * self.is_marked.len(), 0.0);
    }

    #[inline]
    pub fn get(&self, at: usize) -> f64 {
        self.values[at]
    }

    #[inline]
    pub fn set(&mut self, at: usize, value: f64) {
        (self.values[at], self.is_marked[at / BLOCK]) = (value, 1);
    }

    #[inline]
    pub fn add(&mut self, line: Line, times: f64) {
        let (values, is_marked) = (&mut self.values[..], &mut self.is_marked[..]);
        // The marks of a long line cost more one by one than the pass that they would save.
        let is_long = line.places.len() > is_marked.len() / 4;
        if is_long {
            is_marked.fill(1);
            line.iter().for_each(|(at, value)| values[at] += times * value);
        } else {
            for (at, value) in line.iter() {
                values[at] += times * value;
                is_marked[at / BLOCK] = 1;
            }
        }
    }

    #[inline]
    pub fn dot(&self, line: Line) -> f64 {
        let ((places, _), (values, _)) =
            (line.places.as_chunks::<4>(), line.values.as_chunks::<4>());
        let mut sums = [0.0; 4];
        for (places, values) in places.iter().zip(values) {
            (0..4).for_each(|at| sums[at] += values[at] * self.values[places[at] as usize]);
        }
        let rest = line.iter().skip(4 * places.len());
        rest.fold(sums[0] + sums[1] + (sums[2] + sums[3]), |sum, (at, value)| {
            sum + value * self.values[at]
        })
    }

    #[inline]
    fn next_block(&self, mut block: usize) -> Option<usize> {
        while *self.is_marked.get(block)? == 0 {
            let is_idle = block.is_multiple_of(8) && self.is_marked[block..block + 8] == [0; 8];
            block += if is_idle { 8 } else { 1 };
        }
        Some(block)
    }

    #[inline]
    fn last_block(&self, mut end: usize) -> Option<usize> {
        while self.is_marked[end.checked_sub(1)?] == 0 {
            let is_idle = end.is_multiple_of(8) && self.is_marked[end - 8..end] == [0; 8];
            end -= if is_idle { 8 } else { 1 };
        }
        Some(end - 1)
    }

    /// Visits the entries of a range that are not 0, upwards. A visit may change later ones.
    #[inline]
    pub fn ascend(
        &mut self,
        range: std::ops::Range<usize>,
        mut visit: impl FnMut(&mut Self, usize, f64),
    ) {
        let mut from = range.start / BLOCK;
        while let Some(block) = self.next_block(from).filter(|block| BLOCK * block < range.end) {
            for at in range.start.max(BLOCK * block)..range.end.min(BLOCK * block + BLOCK) {
                if self.values[at].abs() > TINY {
                    visit(self, at, self.values[at]);
                }
            }
            from = block + 1;
        }
    }

    /// As [`Self::ascend`], downwards from before `end`.
    #[inline]
    pub fn descend(&mut self, end: usize, mut visit: impl FnMut(&mut Self, usize, f64)) {
        let mut below = end.div_ceil(BLOCK);
        while let Some(block) = self.last_block(below) {
            for at in (BLOCK * block..end.min(BLOCK * block + BLOCK)).rev() {
                if self.values[at].abs() > TINY {
                    visit(self, at, self.values[at]);
                }
            }
            below = block;
        }
    }

    /// Lists the entries that are not 0.
    pub fn gather(&self, entries: &mut Vec<(u32, f64)>) {
        entries.clear();
        let mut from = 0;
        while let Some(block) = self.next_block(from) {
            // Without a branch, which could not be foreseen.
            let (mut found, mut count) = ([(0, 0.0); BLOCK], 0);
            for (at, &value) in (BLOCK * block..).zip(&self.values[BLOCK * block..][..BLOCK]) {
                found[count % BLOCK] = (at as u32, value);
                count += usize::from(value.abs() > TINY);
            }
            entries.extend_from_slice(&found);
            entries.truncate(entries.len() - BLOCK + count);
            from = block + 1;
        }
    }
}

/// The rows or the columns of a sparse matrix.
#[derive(Clone, Default)]
pub(super) struct Lines {
    ends: Vec<u32>,
    places: Vec<u32>,
    values: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub places: &'a [u32],
    values: &'a [f64],
}

impl Line<'_> {
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.places.iter().zip(self.values).map(|(&at, &value)| (at as usize, value))
    }
}

impl Lines {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn get(&self, line: usize) -> Line<'_> {
        let span = line.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
            ..self.ends[line] as usize;
        Line { places: &self.places[span.clone()], values: &self.values[span] }
    }

    pub fn push(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        for (place, value) in entries {
            self.places.push(place);
            self.values.push(value);
        }
        self.ends.push(self.places.len() as u32);
    }

    pub fn truncate(&mut self, lines: usize) {
        self.ends.truncate(lines);
        let entries = self.ends.last().map_or(0, |&end| end as usize);
        self.places.truncate(entries);
        self.values.truncate(entries);
    }

    pub fn rename(&mut self, names: &[u32]) {
        self.places.iter_mut().for_each(|place| *place = names[*place as usize]);
    }

    /// Becomes the other side of a matrix, which has so many lines.
    pub fn transpose(&mut self, other: &Self, count: usize) {
        self.ends.clear();
        self.ends.resize(count + 1, 0);
        other.places.iter().for_each(|&place| self.ends[place as usize + 1] += 1);
        (1..=count).for_each(|line| self.ends[line] += self.ends[line - 1]);
        self.places.resize(other.entries(), 0);
        self.values.resize(other.entries(), 0.0);
        for line in 0..other.len() {
            for (place, value) in other.get(line).iter() {
                let next = &mut self.ends[place];
                (self.places[*next as usize], self.values[*next as usize]) = (line as u32, value);
                *next += 1;
            }
        }
        self.ends.pop();
    }
}
