//! The plan with which another is compared. The two may have different graphs, so vertices are matched by label.

use std::sync::Arc;

use serde::Serialize;

use super::marked::Marked;
use crate::graph::labels::Labels;
use crate::question::amount::Amount;
use crate::question::sentence::counted;

pub(crate) struct Rival {
    labels: Arc<Labels>,
    chosen: Vec<String>,
    /// For each vertex that is a client, whether it has all its cover.
    is_covered: Vec<Option<bool>>,
    cost: Option<Amount>,
    pub headline: String,
    question: String,
    fault: Option<String>,
}

/// What a plan has that its rival has not, and the other way round.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Comparison {
    pub summary: String,
    /// Those of the rival.
    headline: String,
    question: String,
    fault: Option<String>,
    added: Vec<u32>,
    dropped: Vec<u32>,
    /// The rival's sites that this graph lacks.
    gone: Vec<String>,
    lost: Vec<u32>,
    gained: Vec<u32>,
}

impl Marked<'_> {
    fn is_covered(&self, vertex: u32) -> Option<bool> {
        self.asked.is_client(vertex).then(|| !self.is_left_out(vertex))
    }
}

impl Rival {
    pub fn of(marked: &Marked) -> Self {
        let graph = marked.graph;
        Self {
            labels: graph.labels.clone(),
            chosen: graph.labels_of(marked.members),
            is_covered: graph.vertices().map(|vertex| marked.is_covered(vertex)).collect(),
            cost: marked.price(),
            headline: marked.headline(),
            question: marked.question(),
            fault: marked.fault(),
        }
    }

    pub(super) fn compared(&self, marked: &Marked) -> Comparison {
        let graph = marked.graph;
        let theirs =
            Vec::from_iter(self.chosen.iter().filter_map(|label| graph.labels.find(label)));
        let was_chosen = graph.membership(&theirs);
        let covers = Vec::from_iter(graph.vertices().map(|vertex| {
            let before = self
                .labels
                .find(&graph.labels.get(vertex))
                .and_then(|own| self.is_covered[own as usize]);
            (before, marked.is_covered(vertex))
        }));
        let those = |change| {
            Vec::from_iter(graph.vertices().filter(|&vertex| covers[vertex as usize] == change))
        };
        let (lost, gained) = (those((Some(true), Some(false))), those((Some(false), Some(true))));
        let added =
            Vec::from_iter(marked.members.iter().copied().filter(|&own| !was_chosen[own as usize]));
        let dropped =
            Vec::from_iter(theirs.into_iter().filter(|&own| !marked.chosen[own as usize]));
        let gone = Vec::from_iter(
            self.chosen.iter().filter(|label| graph.labels.find(label).is_none()).cloned(),
        );

        let price = match marked
            .price()
            .zip(self.cost)
            .map(|(own, other)| (own.millionths(), other.millionths()))
        {
            Some((own, other)) if own != other => {
                let difference = Amount::from_millionths(own.abs_diff(other));
                format!(", and costs {difference} {}", if own > other { "more" } else { "less" })
            }
            Some(_) => ", and costs the same".into(),
            None => String::new(),
        };
        let sites = match [added.len(), dropped.len() + gone.len()] {
            [0, 0] => "has the same sites".into(),
            [added, dropped] => {
                format!("adds {} and drops {dropped}", counted(added, "site", "sites"))
            }
        };
        let cover = match [lost.len(), gained.len()] {
            [0, 0] => "Nobody loses or gains cover.".into(),
            [lost, gained] => format!(
                "{} cover, and {} it.",
                counted(lost, "client loses", "clients lose"),
                counted(gained, "gains", "gain")
            ),
        };
        let mut summary = format!("Against the other plan, this one {sites}{price}. {cover}");
        let shared = covers.iter().filter(|(before, now)| before.and(*now).is_some()).count();
        let only_here = covers.iter().filter(|(_, now)| now.is_some()).count() - shared;
        let only_there = self.is_covered.iter().flatten().count() - shared;
        if only_here + only_there > 0 {
            summary += &format!(
                " That counts the {shared} clients that both have; {only_here} are only in this plan, and {only_there} only in the other."
            );
        }
        let (headline, question, fault) =
            (self.headline.clone(), self.question.clone(), self.fault.clone());
        Comparison { summary, headline, question, fault, added, dropped, gone, lost, gained }
    }
}
