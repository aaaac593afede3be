//! A set system from which sets and elements can be removed. They are the two sides of one matrix,
//! so that one test of containment serves both.

use super::queue::WorkQueue;
use super::subsets::{leading_shared, signature};
use crate::support::lists::Lists;

#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub start: u32,
    /// Its entries ascend, and may name lines that are gone.
    pub len: u32,
    /// How many of them do not. A line with none is gone.
    pub live: u32,
    /// Has the bits of all its live entries, and perhaps more.
    pub signature: u32,
}

/// The sets with their elements, or the elements with their sets.
pub(crate) struct Side {
    pub lines: Vec<Line>,
    pub entries: Vec<u32>,
    /// The lines that have shrunk since they were examined.
    pub queue: WorkQueue,
}

pub(crate) fn short_signature(entries: &[u32]) -> u32 {
    let long = signature(entries);
    long as u32 | (long >> 32) as u32
}

impl Side {
    pub fn new(lists: Lists) -> Self {
        let (starts, entries) = lists.into_raw();
        let line = |ends: &[u32]| {
            let (len, signature) =
                (ends[1] - ends[0], short_signature(&entries[ends[0] as usize..ends[1] as usize]));
            Line { start: ends[0], len, live: len, signature }
        };
        let lines = Vec::from_iter(starts.windows(2).map(line));
        let mut queue = WorkQueue::new(lines.len());
        lines.iter().zip(0..).for_each(|(line, at)| queue.push(at, line.len));
        Self { lines, entries, queue }
    }

    #[inline]
    pub fn live(&self, line: u32) -> u32 {
        self.lines[line as usize].live
    }

    #[inline]
    pub fn of(&self, line: u32) -> &[u32] {
        let Line { start, len, .. } = self.lines[line as usize];
        &self.entries[start as usize..][..len as usize]
    }

    /// Each line's entries, among which some may be gone.
    pub fn into_lists(self) -> Lists {
        let mut lists = Lists::with_capacity(self.lines.len(), self.entries.len());
        (0..self.lines.len() as u32).for_each(|line| lists.push(self.of(line).iter().copied()));
        lists
    }

    /// Leaves only the live entries.
    #[inline]
    pub fn tidy(&mut self, line: u32, other: &Self) {
        let line = &mut self.lines[line as usize];
        if line.len > line.live {
            let (list, mut kept) =
                (&mut self.entries[line.start as usize..][..line.len as usize], 0);
            for at in 0..list.len() {
                list[kept] = list[at];
                kept += usize::from(other.live(list[at]) > 0);
            }
            (line.len, line.signature) = (kept as u32, short_signature(&list[..kept]));
        }
    }

    pub fn remove(&mut self, line: u32, other: &mut Self) {
        if std::mem::take(&mut self.lines[line as usize].live) > 0 {
            for &entry in self.of(line) {
                if let live @ 1.. = &mut other.lines[entry as usize].live {
                    *live -= 1;
                    other.queue.push(entry, *live);
                }
            }
        }
    }

    /// Lists the other lines that have all the entries of this one, up to the first that `is_last`.
    pub fn supersets(
        &mut self,
        line: u32,
        other: &mut Self,
        found: &mut Vec<u32>,
        is_last: impl Fn(u32) -> bool,
    ) -> usize {
        found.clear();
        self.tidy(line, other);
        let Some(&rarest) = self.of(line).iter().min_by_key(|&&entry| other.live(entry)) else {
            return 1;
        };
        other.tidy(rarest, self);
        let (own, entries) = (self.lines[line as usize], self.of(line));
        let mut work = entries.len();
        for &rival in other.of(rarest) {
            let Line { live, signature, .. } = self.lines[rival as usize];
            work += 1;
            if live >= own.live && own.signature & !signature == 0 && rival != line {
                let shared = leading_shared(entries, self.of(rival));
                work += shared;
                found.extend((shared == entries.len()).then_some(rival));
                if shared == entries.len() && is_last(rival) {
                    break;
                }
            }
        }
        work
    }
}
