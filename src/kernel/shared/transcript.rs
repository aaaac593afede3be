//! The reductions as steps of a certificate, which names sets and elements by their vertices.

use crate::model::Part;
use crate::support::evidence::{Evidence, tags};
use crate::support::lists::Lists;

/// The default one is off, and notes nothing.
#[derive(Default)]
pub(crate) struct Transcript {
    pub steps: Option<Evidence>,
    /// For each part, the step that takes it out, up to its claim.
    pub parts: Vec<Evidence>,
    /// The certificate's name for each of the present elements.
    names: Vec<u32>,
    root: u32,
    copies: u32,
}

impl Transcript {
    pub fn on() -> Self {
        Self { steps: Some(Evidence::default()), ..Self::default() }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.steps.is_some()
    }

    /// Element i is at first `vertices[i]`.
    pub(crate) fn begin(&mut self, vertices: &[u32]) {
        if self.is_on() {
            (self.names, self.root) = (vertices.to_vec(), vertices.len() as u32);
        }
    }

    /// A step's tag, perhaps one vertex, perhaps a list of vertices, and then some elements.
    #[inline]
    pub(crate) fn note(
        &mut self,
        tag: u64,
        vertex: Option<u32>,
        list: Option<&[u32]>,
        elements: &[u32],
    ) {
        if let Some(steps) = &mut self.steps {
            steps.number(tag).numbers(vertex);
            list.into_iter().for_each(|list| _ = steps.list(list.iter().copied()));
            steps.numbers(elements.iter().map(|&element| self.names[element as usize]));
        }
    }

    #[inline]
    pub(crate) fn dropped(&mut self, vertex: u32, substitutes: &[u32]) {
        self.note(tags::DROP, Some(vertex), Some(substitutes), &[]);
    }

    /// An element that need not be covered is one with the root.
    #[inline]
    pub(crate) fn implied(&mut self, element: u32) {
        self.note(tags::MERGE, Some(self.root), None, &[element]);
    }

    /// The copy is the next element.
    pub(crate) fn copied(&mut self, element: u32, vertices: &[u32]) {
        self.note(tags::COPY, Some(self.names[element as usize]), Some(vertices), &[]);
        self.copies += 1;
        self.names.push(self.root + self.copies);
    }

    /// `order` has each set after those that it cuts off.
    pub(crate) fn cut_sets(&mut self, order: &[u32], cuts: &[u32]) {
        if let Some(steps) = self.steps.as_mut().filter(|_| !cuts.is_empty()) {
            steps.number(tags::CUT_SETS).list(order.iter().copied()).list(cuts.iter().copied());
        }
    }

    pub(crate) fn keep_elements(&mut self, mut is_kept: impl Iterator<Item = bool>) {
        self.names.retain(|_| is_kept.next() == Some(true));
    }

    /// The next part is a component of the graph, in which these sets are paid for.
    pub(crate) fn component(&mut self, cuts: &[u32]) {
        let mut step =
            Evidence::of([if cuts.is_empty() { tags::COMPONENT } else { tags::CUT_COMPONENT }]);
        if !cuts.is_empty() {
            step.list(cuts.iter().copied());
        }
        self.parts.push(step);
    }

    /// The parts are those of the sets that have these elements and vertices.
    pub(crate) fn end(&mut self, parts: &[Part], elements: &Lists, vertices: &[u32]) {
        if !self.is_on() {
            return;
        }
        let set_of = foldhash::HashMap::from_iter(vertices.iter().copied().zip(0..));
        for Part { system, vertices } in parts {
            let mut names = vec![0; system.element_count()];
            for (own, vertex) in system.elements.iter().zip(vertices) {
                for (&element, &before) in own.iter().zip(&elements[set_of[vertex]]) {
                    names[element as usize] = self.names[before as usize];
                }
            }
            names.extend((!system.connects_elements()).then_some(self.root));
            let mut step = Evidence::of([tags::PART, (!system.connects_elements()).into()]);
            step.list(vertices.iter().copied()).list(names);
            self.parts.push(step);
        }
    }
}
