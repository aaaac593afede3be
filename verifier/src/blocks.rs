//! A depth-first search that tells what each vertex separates. The solver has its own, as the two must
//! share no code.

use std::ops::Range;

use crate::reach::Arcs;

pub(crate) const NONE: u32 = u32::MAX;

/// A vertex is known by its *number*, which is its place in the order of the search.
pub(crate) struct Blocks {
    pub numbers: Vec<u32>,
    /// The rest is by number.
    pub vertices: Vec<u32>,
    pub parents: Vec<u32>,
    /// The numbers below each end here.
    ends: Vec<u32>,
    /// The block of the edge to each one's parent, named by the lowest number that has such an edge in it.
    blocks: Vec<u32>,
}

impl Blocks {
    /// It leaves out the vertices that have no arc.
    pub fn new(arcs: &Arcs) -> Self {
        let (mut numbers, mut vertices) = (vec![NONE; arcs.count()], Vec::new());
        let (mut parents, mut ends, mut lowest) = (Vec::new(), Vec::new(), Vec::<u32>::new());
        let mut path: Vec<(u32, &[u32])> = Vec::new();
        for root in (0..arcs.count() as u32).filter(|&root| !arcs.of(root).is_empty()) {
            let mut next = Some(root).filter(|&root| numbers[root as usize] == NONE);
            loop {
                if let Some(vertex) = next.take() {
                    let number = vertices.len() as u32;
                    numbers[vertex as usize] = number;
                    vertices.push(vertex);
                    parents.push(path.last().map_or(NONE, |&(parent, _)| parent));
                    ends.push(0);
                    // Reading all their numbers first lets the cache misses overlap.
                    let met = arcs.of(vertex).iter().map(|&other| numbers[other as usize]);
                    lowest.push(met.fold(number, u32::min));
                    path.push((number, arcs.of(vertex)));
                }
                let Some((number, left)) = path.last_mut() else { break };
                if let Some(at) = left.iter().position(|&other| numbers[other as usize] == NONE) {
                    (next, *left) = (Some(left[at]), &left[at + 1..]);
                    continue;
                }
                let number = *number as usize;
                ends[number] = vertices.len() as u32;
                path.pop();
                if let Some(&(parent, _)) = path.last() {
                    lowest[parent as usize] = lowest[parent as usize].min(lowest[number]);
                }
            }
        }
        let mut blocks = Vec::with_capacity(vertices.len());
        for (number, (&parent, &lowest)) in (0..).zip(parents.iter().zip(&lowest)) {
            blocks.push(if parent == NONE || lowest >= parent {
                number
            } else {
                blocks[parent as usize]
            });
        }
        Self { numbers, vertices, parents, ends, blocks }
    }

    pub fn below(&self, number: u32) -> Range<u32> {
        number..self.ends[number as usize]
    }

    /// The children that nothing but this one connects to the rest.
    pub fn separated(&self, number: u32) -> impl Iterator<Item = u32> {
        let within =
            move |child: u32| Some(child).filter(|&child| child < self.ends[number as usize]);
        let children = std::iter::successors(within(number + 1), move |&child| {
            within(self.ends[child as usize])
        });
        children.filter(|&child| self.blocks[child as usize] == child)
    }

    /// Two edges at a vertex have the same block just if their other ends are connected without it.
    pub fn block_of(&self, a: u32, b: u32) -> u32 {
        self.blocks[self.numbers[a as usize].max(self.numbers[b as usize]) as usize]
    }
}
