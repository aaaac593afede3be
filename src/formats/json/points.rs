//! A list of records that each have a position.

use super::LINKS;
use super::value::{self, Value};
use crate::formats::reading::Reading;
use crate::formats::table::Records;
use crate::question::Graph;
use crate::support::error::Fault;

/// The lists of objects that lie in the value, or under any keys within it.
fn lists<'a>(value: Value<'a>, found: &mut Vec<(String, Vec<Value<'a>>)>, key: &str) {
    match (value.members(), value.items()) {
        (Some(members), _) => {
            members.0.into_iter().for_each(|(key, inner)| lists(inner, found, &key))
        }
        (_, Some(items))
            if items.first().is_some_and(|first| first.members().is_some())
                || LINKS.contains(&key) =>
        {
            found.push((key.into(), items))
        }
        _ => {}
    }
}

pub(in crate::formats) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let (text, mut found) = (value::standard(reading.text)?, Vec::new());
    lists(Value::parse(&text)?, &mut found, "");
    let Ok([(_, items)]) = <[_; 1]>::try_from(found) else {
        return Err(Fault::new("this JSON is not one list of points").unless_links());
    };
    let (mut records, text) =
        (Records::default(), |value: Value| value.scalar().unwrap_or_default());
    for (item, number) in items.into_iter().zip(1..) {
        let members = item
            .members()
            .ok_or_else(|| Fault::new(format!("record {number} is no object")).unless_links())?;
        // A position is often an object of its own.
        records.push(members.0.into_iter().flat_map(|(key, value)| match value.members() {
            Some(inner) => Vec::from_iter(
                inner.0.into_iter().map(|(own, value)| (format!("{key}.{own}"), text(value))),
            ),
            None => vec![(key, text(value))],
        }))?;
    }
    records.points(reading, reading.options.clone())
}
