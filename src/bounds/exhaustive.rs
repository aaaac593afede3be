//! Branch and bound for parts whose sets fit the bits of one integer.

use crate::kernel::SetSystem;

/// Some sets, as bits. A piece is known by the sets that touch it.
type Sets = u128;

const MOST_ELEMENTS: usize = 512;
const WORK_BETWEEN_POLLS: u64 = 1 << 18;

pub(super) fn applies(system: &SetSystem) -> bool {
    system.set_count() <= Sets::BITS as usize && system.element_count() <= MOST_ELEMENTS
}

/// Whether the search ran to its end, and the smallest cover below `size` that it found.
pub(super) fn search_below(
    system: &SetSystem,
    size: usize,
    work: u64,
    must_stop: &dyn Fn() -> bool,
) -> (bool, Option<Vec<u32>>) {
    let pieces = system.sets.iter().map(|sets| sets.iter().fold(0, |bits, set| bits | 1 << set));
    let mut search = Search { size, best: None, work_left: work, must_stop };
    let is_complete = search.branch(pieces.collect(), 0).is_some();
    (is_complete, search.best.map(|best| members(best).collect()))
}

struct Search<'a> {
    size: usize,
    best: Option<Sets>,
    work_left: u64,
    must_stop: &'a dyn Fn() -> bool,
}

impl Search<'_> {
    /// `None` when out of work. Sets that have been ruled out are in no piece.
    fn branch(&mut self, mut pieces: Vec<Sets>, chosen: Sets) -> Option<()> {
        let count = chosen.count_ones() as usize;
        if pieces.len() == 1 {
            (self.size, self.best) = (count, Some(chosen));
            return Some(());
        }
        self.spend(40 * pieces.len() as u64)?;
        // Only a set that touches two pieces is of use.
        let (_, useful) =
            pieces.iter().fold((0, 0), |(once, twice), piece| (once | piece, twice | once & piece));
        pieces.iter_mut().for_each(|piece| *piece &= useful);
        pieces.sort_by_cached_key(|piece| piece.count_ones());
        let mut touched = [0u16; Sets::BITS as usize];
        pieces.iter().flat_map(|&piece| members(piece)).for_each(|set| touched[set as usize] += 1);
        let needed = count + packing(&pieces).max(counting(&pieces, useful, &touched));

        // Some set must lead out of the piece that has fewest.
        let mut ways_out = Vec::from_iter(members(pieces[0]));
        ways_out.sort_by_key(|&set| std::cmp::Reverse(touched[set as usize]));
        for set in ways_out {
            if needed >= self.size {
                break;
            }
            let bit = 1 << set;
            let joined =
                pieces.iter().filter(|&piece| piece & bit != 0).fold(0, |all, piece| all | piece);
            let apart = pieces.iter().copied().filter(|piece| piece & bit == 0);
            self.branch(apart.chain([joined]).collect(), chosen | bit)?;
            pieces.iter_mut().for_each(|piece| *piece &= !bit);
        }
        Some(())
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        let polls = self.work_left % WORK_BETWEEN_POLLS < work;
        self.work_left = self.work_left.checked_sub(work)?;
        (!(polls && (self.must_stop)())).then_some(())
    }
}

/// Pieces that share no set each need one of their own.
fn packing(pieces: &[Sets]) -> usize {
    let mut used = 0;
    let mut is_apart = |piece: &&Sets| {
        let is_apart = *piece & used == 0;
        used |= if is_apart { **piece } else { 0 };
        is_apart
    };
    pieces.iter().filter(&mut is_apart).count()
}

/// The fewest sets that could make the joins still needed, or more than there are.
fn counting(pieces: &[Sets], useful: Sets, touched: &[u16]) -> usize {
    let mut joins =
        Vec::from_iter(members(useful).map(|set| usize::from(touched[set as usize]) - 1));
    joins.sort_unstable();
    let mut totals = joins.iter().rev().scan(0, |total, joins| {
        *total += joins;
        Some(*total)
    });
    totals
        .position(|total| total + 1 >= pieces.len())
        .map_or(usize::from(u16::MAX), |last| last + 1)
}

fn members(sets: Sets) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(sets), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(Sets::trailing_zeros)
}
