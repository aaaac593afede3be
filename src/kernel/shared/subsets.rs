//! Tests whether one ascending list lies within another.

/// A bit for each item. A list that has a bit which another lacks is not within it.
pub(crate) fn signature(elements: &[u32]) -> u64 {
    elements.iter().fold(0, |bits, element| bits | 1 << (element.wrapping_mul(0x9e37_79b1) >> 26))
}

/// How many leading items of one ascending list the other has.
pub(crate) fn leading_shared(items: &[u32], mut other: &[u32]) -> usize {
    let is_much_longer = other.len() > 8 * items.len();
    let is_shared = |&&item: &&u32| {
        let at = match is_much_longer {
            true => other.partition_point(|&entry| entry < item),
            false => other.iter().take_while(|&&entry| entry < item).count(),
        };
        other = &other[at..];
        other.first() == Some(&item)
    };
    items.iter().take_while(is_shared).count()
}
