//! The depth-first search of Hopcroft and Tarjan, which finds the nodes that split a graph.

pub(crate) const UNSEEN: u32 = u32::MAX;

pub(crate) enum Step {
    /// From its parent, which for a root is [`UNSEEN`].
    Enter { node: u32, parent: u32 },
    /// The subtree of a node that is no root is done. It `hangs` if no link leads from it past the parent.
    Leave { node: u32, parent: u32, hangs: bool },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DepthFirst {
    /// Of each node, in the order of entry.
    places: Vec<u32>,
    entered: u32,
    /// Each node from the root on, how many of its links it has followed, and the earliest place that its
    /// subtree is linked to.
    path: Vec<(u32, u32, u32)>,
}

impl DepthFirst {
    /// Forgets all, but keeps its memory.
    pub fn reset(&mut self, node_count: usize) {
        self.places.clear();
        self.places.resize(node_count, UNSEEN);
        self.entered = 0;
    }

    /// Does nothing if the root has been entered. `leads_to` gives the node that an item of a node's `links`
    /// stands for, if that link counts.
    #[inline]
    pub fn search<'a>(
        &mut self,
        root: u32,
        links: impl Fn(u32) -> &'a [u32],
        leads_to: impl Fn(u32, u32) -> Option<u32>,
        mut visit: impl FnMut(Step),
    ) {
        let Self { places, entered, path } = self;
        let mut next = (places[root as usize] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = next.take() {
                visit(Step::Enter { node, parent: path.last().map_or(UNSEEN, |above| above.0) });
                path.push((node, 0, *entered));
                (places[node as usize], *entered) = (*entered, *entered + 1);
            }
            let Some((node, followed, low)) = path.last_mut() else { return };
            for &item in &links(*node)[*followed as usize..] {
                *followed += 1;
                match leads_to(*node, item).map(|other| (other, places[other as usize])) {
                    Some((other, UNSEEN)) => {
                        next = Some(other);
                        break;
                    }
                    Some((_, place)) => *low = place.min(*low),
                    None => {}
                }
            }
            if let Some((node, _, own_low)) = path.pop_if(|_| next.is_none())
                && let Some((parent, _, low)) = path.last_mut()
            {
                *low = own_low.min(*low);
                let hangs = own_low >= places[*parent as usize];
                visit(Step::Leave { node, parent: *parent, hangs });
            }
        }
    }
}
