//! The user's names for vertices.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::support::error::{Fault, quoted, refuse};
use crate::support::limits;
use crate::support::lists::pick;

/// The label of each vertex, ascending. Vertex numbers thus depend on the graph alone, not on the
/// order of its edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Labels {
    Integers(Vec<u64>),
    /// In [`name_order`].
    Names(Vec<Box<str>>),
}

/// Shorter first, so that `n2` precedes `n10` as 2 precedes 10.
pub(crate) fn name_order(a: &str, b: &str) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// The value of a string of digits.
#[inline]
pub(crate) fn digits(text: &str) -> Option<u64> {
    const NEVER_OVERFLOWS: usize = 19;
    if text.is_empty() || text.len() > NEVER_OVERFLOWS {
        return text.parse().ok().filter(|_| !text.starts_with('+'));
    }
    text.bytes().try_fold(0, |value, byte| {
        byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'))
    })
}

/// The integer that prints as exactly this text: `7`, but not `007` or `+7`.
#[inline]
pub(crate) fn plain_integer(text: &str) -> Option<u64> {
    digits(text).filter(|_| text.len() == 1 || !text.starts_with('0'))
}

#[inline]
pub(super) fn check_label(label: &str) -> Result<(), Fault> {
    match label.len() {
        0 => refuse!("a vertex has an empty label"),
        1..=limits::LABEL_BYTES => Ok(()),
        _ => refuse!(
            "the label {} is over the limit of {} bytes",
            quoted(label),
            limits::LABEL_BYTES
        ),
    }
}

pub(super) fn check_count(vertices: usize) -> Result<(), Fault> {
    match vertices as u64 {
        0 => refuse!("the graph has no vertices"),
        1..=limits::VERTICES => Ok(()),
        _ => refuse!("more than the limit of {} vertices", limits::VERTICES),
    }
}

/// What a client is called whose own label is a candidate's too.
pub(crate) const CLIENT_PREFIX: &str = "client:";

impl Labels {
    pub fn len(&self) -> usize {
        match self {
            Self::Integers(labels) => labels.len(),
            Self::Names(labels) => labels.len(),
        }
    }

    pub fn get(&self, vertex: u32) -> Cow<'_, str> {
        match self {
            Self::Integers(labels) => labels[vertex as usize].to_string().into(),
            Self::Names(labels) => Cow::Borrowed(&labels[vertex as usize]),
        }
    }

    pub fn find(&self, label: &str) -> Option<u32> {
        let found = match self {
            Self::Integers(labels) => labels.binary_search(&plain_integer(label)?),
            Self::Names(labels) => labels.binary_search_by(|name| name_order(name, label)),
        };
        found.ok().map(|vertex| vertex as u32)
    }

    /// Whether all are integers that every JSON reader keeps exactly.
    pub fn fit_json_numbers(&self) -> bool {
        let exact = |value: u64| value < 1 << 53;
        match self {
            Self::Integers(labels) => labels.last().is_none_or(|&last| exact(last)),
            Self::Names(labels) => labels.iter().all(|name| {
                let magnitude = name.strip_prefix('-').unwrap_or(name);
                &**name != "-0" && plain_integer(magnitude).is_some_and(exact)
            }),
        }
    }

    /// The labels of some vertices, given in ascending order.
    pub fn of(&self, vertices: &[u32]) -> Self {
        match self {
            Self::Integers(labels) => Self::Integers(pick(labels, vertices)),
            Self::Names(labels) => Self::Names(pick(labels, vertices)),
        }
    }
}
