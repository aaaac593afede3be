//! Finds the list of links in an object that has none under a usual key of its own.

use super::value::{Members, Value};
use super::{ENDS, LINKS, NODES, opened};
use crate::support::error::{Fault, refuse, some_quoted};

/// A list that could be the links.
pub(super) struct Found<'a> {
    /// Its keys from the top, with a point between two.
    pub path: String,
    pub links: Vec<Value<'a>>,
    /// The nearest that stand beside it or above it.
    pub nodes: Option<Value<'a>>,
    pub directed: Option<Value<'a>>,
    /// Whether its own key is a usual one.
    is_named: bool,
}

fn has_ends(link: Value) -> bool {
    opened(link).is_some_and(|link| {
        ENDS.iter().any(|ends| ends.iter().all(|&end| link.get(&[end]).is_some()))
    })
}

fn collect<'a>(members: &Members<'a>, above: &str, found: &mut Vec<Found<'a>>) {
    let (first, is_among) = (found.len(), |key: &str, known: &[&str]| {
        known.iter().any(|own| key.eq_ignore_ascii_case(own))
    });
    for (key, value) in members.0.iter().filter(|(key, _)| !is_among(key, &NODES)) {
        let (path, is_named) = (format!("{above}{key}"), is_among(key, &LINKS));
        let is_link = |&link: &Value| has_ends(link) || is_named && link.items().is_some();
        if let Some(inner) = value.members() {
            collect(&inner, &(path + "."), found);
        } else if let Some(links) = value.items().filter(|items| items.first().is_some_and(is_link))
        {
            found.push(Found { path, links, nodes: None, directed: None, is_named });
        }
    }
    for list in &mut found[first..] {
        list.nodes = list.nodes.or(members.get(&NODES));
        list.directed = list.directed.or(members.get(&["directed"]));
    }
}

/// The only one that is called `edges` or `links`, or else the only one of all. Release 0.1.0 looked no
/// deeper than the top.
pub(super) fn links<'a>(members: &Members<'a>, is_naive: bool) -> Result<Option<Found<'a>>, Fault> {
    let mut found = Vec::new();
    collect(members, "", &mut found);
    if is_naive {
        found.retain(|list| !list.path.contains('.'));
    }
    if found.iter().any(|list| list.is_named) {
        found.retain(|list| list.is_named);
    }
    if found.len() > 1 {
        let paths = some_quoted(&Vec::from_iter(found.into_iter().map(|list| list.path)));
        return refuse!(
            "several lists could be the links: {paths}; keep only one, or call only that one `links`"
        );
    }
    Ok(found.pop())
}
