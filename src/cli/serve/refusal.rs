//! An error as the page shows it: its words, where its cause is, and what might settle it.

use serde::Serialize;

use super::asked::Asked;
use super::options::Offered;
use super::shelf::Shelf;
use crate::cli::spelling::{self, Setting};
use crate::support::error::Error;

#[derive(Serialize)]
pub(super) struct Refusal {
    message: String,
    /// The option at fault, or `graph`.
    place: Option<&'static str>,
    /// Each is for one button.
    advice: Vec<Vec<Setting>>,
    /// The vertices that show it.
    labels: Vec<String>,
}

impl Refusal {
    pub fn new(error: &Error, asked: &Asked, shelf: &Shelf) -> Self {
        let mut advice = spelling::advice(error);
        advice.retain(|group| group.iter().all(|own| Offered::named(own.name).is_some()));
        let labels = match error {
            Error::Unreachable(labels) | Error::Infeasible(_, labels) => labels.clone(),
            Error::NoAnswer(one, other) => [one].into_iter().chain(other).cloned().collect(),
            _ => Vec::new(),
        };
        // What the vertices show is no fault of an option that is set.
        let named = || advice.iter().flatten().map(|own| own.name);
        let mut place = named()
            .find(|&name| labels.is_empty() && asked.flags.contains_key(name))
            .or(named().next());
        if let Error::Read(error) = error {
            let file = shelf.spoken(error.file());
            let flag = asked.flags.iter().find(|(_, values)| values.contains(&file));
            let flag = flag.and_then(|(name, _)| Some(Offered::named(name)?.name.as_str()));
            place =
                if asked.graph.as_ref() == Some(&file) { Some("graph") } else { flag.or(place) };
            if let Some(name) = place.filter(|_| error.cause().ends_with("FILE:LAYER")) {
                let layers = spelling::quotations(error.cause()).into_iter();
                advice.extend(layers.map(|layer| {
                    vec![Setting { name, values: Some(vec![format!("{file}:{layer}")]) }]
                }));
            }
        }
        Self { message: shelf.spoken(&error.to_string()), place, advice, labels }
    }
}
