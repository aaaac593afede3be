//! The linked model of one component: sets that must hold every element and be linked.

use crate::forest::Forest;
use crate::question::Question;

/// The sets are the allowed vertices, ascending. The elements are the clients, ascending, and then
/// one for each required vertex, which its set alone holds.
pub(crate) struct Backbone {
    pub sets: Vec<Vec<u32>>,
    pub element_count: usize,
    /// The sets that each is linked to.
    pub links: Vec<Vec<u32>>,
}

/// A question, from which each component can be taken.
pub(crate) struct Backbones<'a> {
    question: &'a Question<'a>,
    covers_by_links: bool,
    reach: &'a [Vec<u32>],
    links: Vec<Vec<u32>>,
}

impl<'a> Backbones<'a> {
    pub fn new(question: &'a Question, reach: &'a [Vec<u32>]) -> Self {
        Self {
            question,
            covers_by_links: question.covers_by_links(),
            reach,
            links: question.links(reach),
        }
    }

    /// The model of a component, whose vertices ascend, and the vertex of each set.
    pub fn of(&self, component: &[u32]) -> (Backbone, Vec<u32>) {
        let (question, vertices) = (self.question, component.iter().copied());
        let allowed =
            Vec::from_iter(vertices.clone().filter(|&vertex| question.is_allowed(vertex)));
        let clients =
            Vec::from_iter(vertices.filter(|&vertex| question.is_client[vertex as usize]));
        let places = |vertices: &[u32], among: &[u32]| {
            Vec::from_iter(
                vertices.iter().filter_map(|vertex| Some(among.binary_search(vertex).ok()? as u32)),
            )
        };
        let (mut sets, mut element_count) = (Vec::new(), clients.len());
        for &vertex in &allowed {
            let mut set = places(&self.reach[vertex as usize], &clients);
            // A member that is not enough alone is linked to a member. If that one covers it, it need
            // not cover itself.
            if !self.covers_by_links || set.len() + 1 == component.len() {
                set.extend(places(&[vertex], &clients));
            }
            if question.fixed[vertex as usize] == Some(true) {
                set.push(element_count as u32);
                element_count += 1;
            }
            sets.push(set);
        }
        let links =
            allowed.iter().map(|&vertex| places(&self.links[vertex as usize], &allowed)).collect();
        (Backbone { sets, element_count, links }, allowed)
    }
}

/// The groups into which their links divide the sets that are `present`.
pub(crate) fn linked_groups(
    links: &[Vec<u32>],
    is_present: impl Fn(usize) -> bool,
) -> Vec<Vec<u32>> {
    let mut groups = Forest::new(links.len());
    for set in (0..links.len()).filter(|&set| is_present(set)) {
        links[set]
            .iter()
            .filter(|&&other| is_present(other as usize))
            .for_each(|&other| _ = groups.unite(set as u32, other));
    }
    groups.trees().into_iter().filter(|group| is_present(group[0] as usize)).collect()
}

/// Whether a group's sets hold each of so many elements.
pub(crate) fn holds_all(sets: &[Vec<u32>], group: &[u32], element_count: usize) -> bool {
    let held = group.iter().flat_map(|&set| &sets[set as usize]);
    held.clone().nth(element_count - 1).is_some() && {
        let mut is_held = vec![false; element_count];
        held.filter(|&&element| !std::mem::replace(&mut is_held[element as usize], true)).count()
            == element_count
    }
}
