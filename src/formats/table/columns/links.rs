//! The ignored columns of a table of links that may say which of its rows are links at all.

use super::{CAPACITY_WORDS, Table};
use crate::formats::numbers::{any_number, is_missing, truth};
use crate::support::error::quoted;

const QUALITY_WORDS: &str = "pdr prr quality delivery delivered received success reliability probability lq nlq lqi throughput bandwidth";
const IN_SERVICE_WORDS: &str = "status state service inservice enabled active online available operational up alive energized energised";
const OUT_OF_SERVICE_WORDS: &str =
    "outage outofservice disabled inactive offline down failed broken blocked";
/// A closed switch conducts, and a closed road does not.
const EITHER_WAY_WORDS: &str = "open closed";

impl Table {
    /// A warning for each, with the flag that uses it.
    pub fn dead_links(&self, jobs: &[(&str, Vec<usize>)]) -> Vec<String> {
        let warning = |at: usize| {
            let (name, flagged) = (&self.names[at], self.name_or_number(at));
            let cells = self.sample.fields(at).filter(|cell| !is_missing(cell));
            let values = cells.clone().map(|cell| any_number(cell).or(truth(cell).map(f64::from)));
            let has = |wanted: f64| values.clone().any(|value| value == Some(wanted));
            let limit = |flag: &str, limit: &str| match flagged.contains(' ') {
                true => format!("{flag} {:?}", format!("{flagged}={limit}")),
                false => format!("{flag} {flagged}={limit}"),
            };
            let is_out = name.has(OUT_OF_SERVICE_WORDS) || name.has("out") && name.has("service");
            let is_state = is_out || name.has(IN_SERVICE_WORDS) || name.has(EITHER_WAY_WORDS);
            let dead = "links that are out of service count too";
            let (effect, advice) = match () {
                () if is_state && values.clone().any(|value| value.is_none()) => {
                    let is_mixed = self.sample.distinct(at) > 1 && !name.is("state");
                    (dead, is_mixed.then(|| "take their rows out of the table".into())?)
                }
                () if is_out && has(1.0) => {
                    (dead, format!("{} keeps the others", limit("--max", "0")))
                }
                () if name.has(EITHER_WAY_WORDS) && has(0.0) && has(1.0) => (
                    dead,
                    format!("{} or {} keeps one kind", limit("--min", "1"), limit("--max", "0")),
                ),
                () if !is_out && name.has(IN_SERVICE_WORDS) && has(0.0) => {
                    (dead, format!("{} keeps the others", limit("--min", "1")))
                }
                () if name.has(QUALITY_WORDS) && has(0.0) => (
                    "links with a quality of 0 count too",
                    format!("{} keeps those of at least X", limit("--min", "X")),
                ),
                () if name.has(CAPACITY_WORDS) => (
                    "links of any capacity count",
                    format!("{} keeps those of at least X", limit("--min", "X")),
                ),
                () => return None,
            };
            Some(format!("the column {} is ignored, so {effect}; {advice}", quoted(&name.text)))
        };
        self.ignored(jobs).filter_map(warning).collect()
    }
}
