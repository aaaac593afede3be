//! The search for a *zero-half cut* among a few rows: half their sum, rounded up.
//!
//! Let the *weight* of some rows be their slack, plus the values of the columns whose sum in them is odd.
//! Rows whose right-hand sides have an odd sum give a broken cut just if that weight is below 1. Such a
//! choice is a light word of a binary code, and is sought by Gaussian elimination, heaviest columns
//! first. Any choice gives a valid cut, so a miss costs only strength.

use crate::support::bits::ones;

/// Some rows of a window, and some of its columns.
pub(crate) type Choice = u64;
type Word = [u64; 3];
pub(crate) const WINDOW: usize = Choice::BITS as usize;
const COLUMNS: usize = 8 * size_of::<Word>();

const MOST_WEIGHT: f32 = 0.97;

/// Gives the columns that are odd in the same rows one entry, and puts the heaviest first. A row's slack
/// is a column of its own.
pub(crate) fn arrange(columns: &mut Vec<(Choice, f32)>) {
    columns.sort_unstable_by_key(|column| column.0);
    columns.dedup_by(|later, kept| {
        kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
        later.0 == kept.0
    });
    columns.sort_unstable_by_key(|column| !column.1.to_bits());
}

/// Choices that have an odd number of the `odd` rows and are light enough, lightest first. Each is a row of the
/// reduced echelon form, or the sum of two.
pub(crate) fn light_odd_choices(
    count: usize,
    odd: Choice,
    columns: &[(Choice, f32)],
) -> Vec<Choice> {
    let mut rows = Vec::from_iter((0..count).map(|at| (Word::default(), 1 << at)));
    let heaviest = &columns[..columns.len().min(COLUMNS)];
    for (at, column) in heaviest.iter().enumerate() {
        ones(column.0).for_each(|row| rows[row].0[at / 64] |= 1 << (at % 64));
    }
    let mut rank = 0;
    for at in 0..heaviest.len() {
        let has = |row: &(Word, Choice)| row.0[at / 64] >> (at % 64) & 1;
        let Some(found) = rows[rank..].iter().position(|row| has(row) == 1) else { continue };
        rows.swap(rank, rank + found);
        let pivot = rows[rank];
        rows.iter_mut().for_each(|row| *row = sum(*row, pivot, has(row).wrapping_neg()));
        (rows[rank], rank) = (pivot, rank + 1);
    }
    let weight = |word: Word| {
        let mut weight = 0.0;
        for (part, bits) in word.into_iter().enumerate() {
            for at in ones(bits) {
                weight += heaviest[64 * part + at].1;
                if weight >= MOST_WEIGHT {
                    return None;
                }
            }
        }
        Some(weight.to_bits())
    };
    let (odd, mut even): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| (row.1 & odd).count_ones() % 2 == 1);
    even.push(Default::default());

    let lightest = |&odd: &(Word, Choice)| {
        let sums = even.iter().map(|&even| sum(odd, even, u64::MAX));
        sums.filter_map(|(word, choice)| Some((weight(word)?, choice))).min()
    };
    // The lightest columns may have found no room in a word.
    let is_light = |choice: &Choice| {
        let odd = columns.iter().filter(|column| (column.0 & choice).count_ones() % 2 == 1);
        odd.map(|column| column.1).sum::<f32>() < MOST_WEIGHT
    };
    let mut light = Vec::from_iter(odd.iter().filter_map(lightest));
    light.sort_unstable();
    light.dedup();
    light.into_iter().map(|(_, choice)| choice).filter(is_light).collect()
}

/// The first row, plus the second if the mask is full.
#[inline]
fn sum(a: (Word, Choice), b: (Word, Choice), mask: u64) -> (Word, Choice) {
    ([a.0[0] ^ b.0[0] & mask, a.0[1] ^ b.0[1] & mask, a.0[2] ^ b.0[2] & mask], a.1 ^ b.1 & mask)
}
