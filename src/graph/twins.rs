//! Labels that a person would take for the same, or for no vertex.

use std::collections::hash_map::Entry;

use unicode_normalization::UnicodeNormalization;

use super::labels::{Labels, digits};
use crate::support::error::quoted;

const PAIRS_SHOWN: usize = 5;

/// The label without case, blanks, invisible marks, Unicode form and zeros before a whole number or after its point.
pub(crate) fn essence(label: &str) -> String {
    let is_seen = |c: &char| {
        !c.is_whitespace()
            && !"\u{ad}\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{2060}\u{feff}".contains(*c)
    };
    let mut essence: String = match label.is_ascii() {
        true => label.chars().filter(is_seen).map(|c| c.to_ascii_lowercase()).collect(),
        // By way of upper case, so that ß meets SS and both sigmas meet.
        false => label
            .nfkd()
            .filter(is_seen)
            .flat_map(char::to_uppercase)
            .flat_map(char::to_lowercase)
            .collect(),
    };
    if let Some((whole, decimals)) = essence.split_once('.')
        && digits(whole.trim_start_matches('-')).is_some()
        && decimals.bytes().all(|digit| digit == b'0')
    {
        essence.truncate(whole.len());
    }
    if essence.bytes().all(|byte| byte.is_ascii_digit()) {
        essence.drain(..essence.len() - essence.trim_start_matches('0').len());
    }
    essence
}

/// A sentence for each of the first few such pairs, and one for the rest.
pub(crate) fn warnings(labels: &Labels) -> Vec<String> {
    let Labels::Names(names) = labels else { return Vec::new() };
    let mut first_with =
        foldhash::HashMap::with_capacity_and_hasher(names.len(), Default::default());
    let (mut warnings, mut count) = (Vec::new(), 0);
    for name in names {
        match first_with.entry(xxhash_rust::xxh3::xxh3_128(essence(name).as_bytes())) {
            Entry::Vacant(slot) => _ = slot.insert(name),
            Entry::Occupied(twin) => {
                count += 1;
                warnings.extend((count <= PAIRS_SHOWN).then(|| sentence(twin.get(), name)));
            }
        }
    }
    if let more @ 1.. = count.saturating_sub(PAIRS_SHOWN) {
        warnings.push(format!("{more} more labels differ from another only in such ways"));
    }
    warnings
}

fn sentence(a: &str, b: &str) -> String {
    // Two forms of a letter look alike on a screen, so they are also spelt out.
    let spelt = match a.nfkc().eq(b.nfkc()) {
        true => format!(" (\"{}\" and \"{}\")", a.escape_default(), b.escape_default()),
        false => String::new(),
    };
    format!(
        "the labels \"{a}\" and \"{b}\"{spelt} are two vertices, though they differ only in case, \
         blanks, leading zeros, decimals of 0 or Unicode form"
    )
}

/// What radio firmware, traceroutes and data frames write for a node that is unknown, or for all nodes.
const NO_NODE: &str = "4294967295 65535 -1 !ffffffff 0xffffffff 0xFFFFFFFF ffffffff FFFFFFFF 0xffff 0xFFFF ^all \
    ff:ff:ff:ff:ff:ff FF:FF:FF:FF:FF:FF 255.255.255.255 0.0.0.0 null NULL None nan NaN N/A unknown Unknown";

/// A number that has its neighbour beside it is just one of a run.
pub(crate) fn no_nodes(labels: &Labels) -> Vec<String> {
    let is_in_run = |label: &str| {
        label.parse::<i64>().is_ok_and(|own| labels.find(&(own - 1).to_string()).is_some())
    };
    let found = NO_NODE
        .split_whitespace()
        .filter(|label| labels.find(label).is_some() && !is_in_run(label));
    let warning = |label| {
        format!(
            "the label {} often stands for no node, but is one vertex here, with all its links; if it is none, take its rows out",
            quoted(label)
        )
    };
    found.map(warning).collect()
}
