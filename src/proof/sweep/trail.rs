//! The chosen sets of all states, as a tree in which they share their beginnings.

use super::state::State;

/// Below this many links a trail is not worth tidying.
const SMALL: usize = 1 << 16;

pub(super) struct Trail {
    /// A set, and the place of the link before it. Link 0 stands for no set.
    links: Vec<(u32, u32)>,
    tidied_len: usize,
}

impl Trail {
    pub fn new() -> Self {
        Self { links: vec![(0, 0)], tidied_len: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.links.capacity() * size_of::<(u32, u32)>()
    }

    /// Enters `set` for the states that have just chosen it.
    pub fn extend(&mut self, set: u32, states: &mut [State]) {
        for state in states.iter_mut().filter(|state| state.has_chosen) {
            self.links.push((set, state.trail));
            (state.trail, state.has_chosen) = (self.links.len() as u32 - 1, false);
        }
        if self.links.len() > SMALL + 2 * self.tidied_len + states.len() {
            self.tidy(states);
        }
    }

    /// Drops the links that lead to no state. A link only ever points to an earlier one.
    fn tidy(&mut self, states: &mut [State]) {
        let mut moved_to = vec![0; self.links.len()];
        states.iter().for_each(|state| moved_to[state.trail as usize] = 1);
        for at in (1..self.links.len()).rev() {
            moved_to[self.links[at].1 as usize] |= moved_to[at];
        }
        let mut kept = 1;
        moved_to[0] = 0;
        for at in 1..self.links.len() {
            if moved_to[at] != 0 {
                let (set, before) = self.links[at];
                self.links[kept] = (set, moved_to[before as usize]);
                moved_to[at] = kept as u32;
                kept += 1;
            }
        }
        self.links.truncate(kept);
        self.tidied_len = kept;
        states.iter_mut().for_each(|state| state.trail = moved_to[state.trail as usize]);
    }

    pub fn sets_of(&self, state: &State) -> Vec<u32> {
        let places =
            std::iter::successors(Some(state.trail), |&at| Some(self.links[at as usize].1));
        places.take_while(|&at| at != 0).map(|at| self.links[at as usize].0).collect()
    }
}
