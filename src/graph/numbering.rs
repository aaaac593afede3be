//! Builds a graph from a list of labels, and edges between places in that list.

use super::labels::{Labels, check_count, check_label, plain_integer};
use crate::support::error::Fault;
use crate::support::lists::pick;

pub(crate) struct Numbering {
    labels: Labels,
    /// The vertex at each place.
    pub vertices: Vec<u32>,
}

impl Numbering {
    pub fn of(labels: &[String]) -> Result<Self, Fault> {
        check_labels(labels)?;
        // Sorting keys, and not the labels behind pointers, keeps the work in the cache.
        let integers: Option<Vec<u64>> = labels.iter().map(|label| plain_integer(label)).collect();
        let key = |at: usize| {
            integers.as_ref().map_or_else(|| prefix_key(&labels[at]), |all| all[at].into())
        };
        let mut order = Vec::from_iter((0..labels.len()).map(|at| (key(at), at as u32)));
        let text = |at: u32| labels[at as usize].as_str();
        let compare =
            |a: &(u128, u32), b: &(u128, u32)| a.0.cmp(&b.0).then_with(|| text(a.1).cmp(text(b.1)));
        order.sort_unstable_by(compare);
        let (mut vertices, mut firsts) = (vec![0; labels.len()], Vec::new());
        for same in order.chunk_by(|a, b| compare(a, b).is_eq()) {
            same.iter().for_each(|&(_, at)| vertices[at as usize] = firsts.len() as u32);
            firsts.push(same[0].1);
        }
        let labels = match integers {
            Some(integers) => Labels::Integers(pick(&integers, &firsts)),
            None => Labels::Names(firsts.into_iter().map(|at| text(at).into()).collect()),
        };
        Ok(Self { labels, vertices })
    }

    /// The items of the places, in the order of the vertices. The labels are distinct.
    pub fn arranged<T: Clone + Default>(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut arranged = vec![T::default(); self.vertices.len()];
        self.vertices
            .iter()
            .zip(items)
            .for_each(|(&vertex, item)| arranged[vertex as usize] = item);
        arranged
    }

    pub fn numbered(self, mut edges: Vec<[u32; 2]>) -> Result<(Labels, Vec<[u32; 2]>), Fault> {
        for end in edges.as_flattened_mut() {
            let vertex = self.vertices.get(*end as usize);
            *end = *vertex.ok_or_else(|| Fault::new(format!("there is no label number {end}")))?;
        }
        Ok((self.labels, edges))
    }
}

/// Orders as [`name_order`](super::labels::name_order) does, as far as the first bytes tell.
fn prefix_key(label: &str) -> u128 {
    let mut bytes = [0; 16];
    bytes[..2].copy_from_slice(&(label.len() as u16).to_be_bytes());
    bytes[2..].iter_mut().zip(label.bytes()).for_each(|(own, byte)| *own = byte);
    u128::from_be_bytes(bytes)
}

fn check_labels(labels: &[String]) -> Result<(), Fault> {
    labels.iter().try_for_each(|label| check_label(label))?;
    check_count(labels.len())
}
