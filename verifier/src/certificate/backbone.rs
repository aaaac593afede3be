//! A linked model. No step on the whole system holds for it, so a certificate has just a claim for
//! each component of the graph that needs any member.

use super::input::{Input, UNKNOWN_STEP};
use super::part::Part;
use super::{Checked, tags};
use crate::backbone::Backbones;
use crate::question::Question;

pub(super) fn check(question: &Question, reach: &[Vec<u32>], input: &mut Input) -> Checked<u128> {
    let (backbones, sites) = (Backbones::new(question, reach), question.sites);
    let ((costs, unit), mut bound) = (sites.in_units(), sites.cost_of(&sites.required));
    let mut components =
        question.components().into_iter().filter(|component| question.needs_members(component));
    loop {
        let component = match input.step()? {
            tags::END => return Ok(bound),
            tags::COMPONENT => {
                components.next().ok_or(super::Flaw::False("the graph has no more components"))?
            }
            _ => return Err(UNKNOWN_STEP),
        };
        let (mut model, vertices) = backbones.of(&component);
        model.sets.iter_mut().for_each(|set| set.push(model.element_count as u32));
        let costs = vertices.iter().map(|&vertex| costs[vertex as usize]).collect();
        let part = Part {
            links: Some(model.links),
            ..Part::new(model.sets, costs, model.element_count + 1, true)
        };
        bound =
            bound.saturating_add(u128::from(unit) * u128::from(part.check_claim(input, false)?));
    }
}
