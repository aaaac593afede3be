//! The answer in words: what was asked, what it costs, whether that is proved, and who is left out.

use serde::Serialize;

use crate::drawing::marked::Marked;
use crate::question::Objective;
use crate::question::amount::{Amount, gap_percent};
use crate::question::sentence::counted;

/// So many of those who are left out are named.
const MOST_NAMED: usize = 5;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Words {
    pub headline: String,
    pub question: String,
    /// Why the plan is not valid or, if it is, how it stands to the best.
    pub standing: String,
    is_valid: bool,
    is_proved: bool,
    pub left_out: String,
}

impl Words {
    pub fn of(marked: &Marked) -> Self {
        let (fault, is_proved) =
            (marked.fault(), marked.standing.is_some_and(|[value, bound]| value == bound));
        Self {
            headline: marked.headline(),
            question: marked.question(),
            is_valid: fault.is_none(),
            is_proved: is_proved && fault.is_none(),
            standing: fault.unwrap_or_else(|| standing(marked)),
            left_out: left_out(marked),
        }
    }
}

fn standing(marked: &Marked) -> String {
    let graph = marked.asked;
    let is_known = |&[value, bound]: &[Amount; 2]| value == bound || bound > Amount::default();
    let Some([value, bound]) = marked.standing.filter(is_known) else {
        return "The plan is valid. It is not known whether a better one exists.".into();
    };
    let charge =
        if graph.earlier().is_some() { ", counting the charge for each new site" } else { "" };
    let (best, limit) = match graph.objective() {
        Objective::Cost if graph.is_priced() || graph.earlier().is_some() => {
            (format!("no plan is cheaper{charge}"), format!("none costs less than {bound}{charge}"))
        }
        Objective::Size | Objective::Cost => {
            ("no plan has fewer sites".into(), format!("none has fewer than {bound} sites"))
        }
        Objective::Covered => (
            "no plan within the budget covers more".into(),
            format!("none within the budget covers more than {bound}"),
        ),
        Objective::Reach => (
            "no plan within the budget has a shorter reach".into(),
            format!("none within the budget has a reach below {bound}"),
        ),
    };
    match value == bound {
        true => format!("Proved optimal: {best}."),
        false => format!(
            "Not proved optimal: a better plan may exist, but {limit}. That is a gap of {:.2}%.",
            gap_percent(value, bound)
        ),
    }
}

fn left_out(marked: &Marked) -> String {
    let graph = marked.graph;
    let missed = Vec::from_iter(graph.vertices().filter(|&vertex| marked.is_left_out(vertex)));
    if missed.is_empty() {
        return "Nobody is left out.".into();
    }
    let skipped = missed.iter().filter(|&&vertex| marked.is_skipped[vertex as usize]).count();
    let (state, fully) = match graph.has_backup() || graph.has_capacities() {
        true => ("short of cover", " fully"),
        false => ("left out", ""),
    };
    let cause = match skipped {
        0 => String::new(),
        _ if skipped < missed.len() => format!(" No plan can cover {skipped} of them{fully}."),
        1 => format!(" No plan can cover it{fully}."),
        _ => format!(" No plan can cover them{fully}."),
    };
    let named = graph.labels_of(&missed[..missed.len().min(MOST_NAMED)]).join(", ");
    let more = missed.get(MOST_NAMED).map(|_| format!(" and {} more", missed.len() - MOST_NAMED));
    format!(
        "{} {state}: {named}{}.{cause}",
        counted(missed.len(), "client is", "clients are"),
        more.unwrap_or_default()
    )
}
