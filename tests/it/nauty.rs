//! Writes graph6 and sparse6, for graphs of up to 4095 vertices.

use crate::small_graphs::Sample;

fn line(count: u32, bits: &[bool], padding: bool) -> String {
    let start = if count < 63 { vec![count] } else { vec![63, 0, count >> 6, count & 63] };
    let digit = |bits: &[bool]| {
        (0..6).fold(0, |digit, at| digit << 1 | u32::from(*bits.get(at).unwrap_or(&padding)))
    };
    start
        .into_iter()
        .chain(bits.chunks(6).map(digit))
        .map(|digit| char::from(digit as u8 + 63))
        .collect()
}

pub fn graph6(sample: &Sample) -> String {
    let pairs = (0..sample.count).flat_map(|b| (0..b).map(move |a| (a, b)));
    line(sample.count, &Vec::from_iter(pairs.map(|pair| sample.edges.contains(&pair))), false)
}

/// Each edge jumps to its higher end, if it is not there yet. The padding can at worst add a loop.
pub fn sparse6(sample: &Sample) -> String {
    let width = u32::BITS - (sample.count - 1).leading_zeros();
    let (mut edges, mut bits, mut present) = (sample.edges.clone(), Vec::new(), 0);
    edges.sort_by_key(|&(a, b)| (b, a));
    for (a, b) in edges {
        for vertex in (std::mem::replace(&mut present, b) < b).then_some(b).into_iter().chain([a]) {
            bits.push(false);
            bits.extend((0..width).rev().map(|bit| vertex >> bit & 1 == 1));
        }
    }
    format!(":{}", line(sample.count, &bits, true))
}
