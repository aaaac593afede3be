//! An output that is also where the run started from, and that must never lose by it.

use std::fs::File;
use std::path::Path;

use crate::solution::file::Claim;
use crate::{Graph, Solution, verify};

/// What the file holds just now, which another run of the same job may have improved.
pub(super) struct Held {
    /// A valid set.
    members: Vec<u32>,
    /// 0 unless the file says that it is for this very graph.
    bound: usize,
}

impl Held {
    pub fn read(path: &Path, graph: &Graph) -> Option<Self> {
        let claim = Claim::read(File::open(path).ok()?).ok()?;
        let (labels, _) = claim.set(graph, None).ok()?;
        Some(Self {
            members: verify::checked_vertices(graph, &labels).ok()?,
            bound: claim.own_bound(),
        })
    }

    pub fn has_bound(&self) -> bool {
        self.bound > 0
    }

    /// The smaller set with the higher bound. The file's bound cannot be checked, so the run never
    /// stops for it, the result says where it came from, and a smaller set refutes it.
    pub fn improve(self, solution: &mut Solution, graph: &Graph) {
        if self.members.len() < solution.size() {
            solution.replace_set(self.members, graph);
        }
        if self.bound > solution.size() {
            solution.warn(format!(
                "the earlier lower bound of {} is false, as a set of {} exists; it is dropped",
                self.bound,
                solution.size()
            ));
        } else if self.bound > solution.lower_bound() {
            solution.inherit_bound(self.bound);
        }
    }
}

/// Keeps other runs from replacing a file of this folder between one run's reading and writing.
/// A file system without locks still serves one run at a time.
pub(super) fn lock(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|folder| folder.lock().is_ok())
}
