//! The global best: a cover and a bound for each part.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use parking_lot::Mutex;

use crate::Graph;
use crate::kernel::Kernel;

/// The best size and bound at some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Lifting can give a set that is smaller still.
    pub size: usize,
    pub bound: usize,
    pub time_to_best: Duration,
}

pub(crate) struct Board {
    best: Mutex<Best>,
    kernel: OnceLock<Kernel>,
    /// The sizes of `Best::covers`, to be read without the lock.
    sizes: OnceLock<Vec<AtomicUsize>>,
    progress: Sender<()>,
    pub started: Instant,
    pub restarts: AtomicU64,
    pub moves: AtomicU64,
}

struct Best {
    /// A solution that did not come from the parts' covers.
    whole: Option<Arc<Vec<u32>>>,
    covers: Vec<Arc<Vec<u32>>>,
    bounds: Vec<usize>,
    /// The kernel's offset plus all covers' sizes, and plus all bounds.
    lifted_size: usize,
    lifted_bound: usize,
    standing: Standing,
}

impl Board {
    /// Each change of the standing is signalled on `progress`, unless a signal is waiting.
    pub fn new(graph: &Graph, started: Instant, progress: Sender<()>) -> Self {
        // A vertex makes no more joins than it has neighbours.
        let most_joins = graph.neighbours.iter().map(<[u32]>::len).fold(1, usize::max);
        let counted = (graph.vertex_count() - graph.component_count()).div_ceil(most_joins);
        let standing = Standing {
            size: usize::MAX,
            bound: counted.max(graph.component_count()),
            time_to_best: Duration::ZERO,
        };
        let best = Best {
            whole: None,
            covers: Vec::new(),
            bounds: Vec::new(),
            lifted_size: usize::MAX,
            lifted_bound: 0,
            standing,
        };
        Self {
            best: Mutex::new(best),
            kernel: OnceLock::new(),
            sizes: OnceLock::new(),
            progress,
            started,
            restarts: AtomicU64::new(0),
            moves: AtomicU64::new(0),
        }
    }

    fn update(&self, change: impl FnOnce(&mut Best)) {
        let mut best = self.best.lock();
        let before = best.standing;
        change(&mut best);
        let size =
            best.lifted_size.min(best.whole.as_ref().map_or(usize::MAX, |whole| whole.len()));
        if size < before.size {
            (best.standing.size, best.standing.time_to_best) = (size, self.started.elapsed());
        }
        best.standing.bound = best.standing.bound.max(best.lifted_bound);
        if best.standing != before {
            _ = self.progress.try_send(());
        }
    }

    pub fn offer_whole(&self, solution: Vec<u32>) {
        self.update(|best| {
            if best.whole.as_ref().is_none_or(|whole| solution.len() < whole.len()) {
                best.whole = Some(Arc::new(solution));
            }
        });
    }

    pub fn raise_whole_bound(&self, bound: usize) {
        self.update(|best| best.standing.bound = best.standing.bound.max(bound));
    }

    /// Sets the kernel, once, with a first cover and bound for each part.
    pub fn install(&self, kernel: Kernel, starts: Vec<(Vec<u32>, usize)>) -> &Kernel {
        let kernel = self.kernel.get_or_init(|| kernel);
        self.sizes.get_or_init(|| {
            starts.iter().map(|(cover, _)| AtomicUsize::new(cover.len())).collect()
        });
        self.update(|best| {
            (best.covers, best.bounds) =
                starts.into_iter().map(|(cover, bound)| (Arc::new(cover), bound)).unzip();
            best.lifted_size =
                kernel.offset + best.covers.iter().map(|cover| cover.len()).sum::<usize>();
            best.lifted_bound = kernel.offset + best.bounds.iter().sum::<usize>();
        });
        kernel
    }

    /// Takes a part's cover unless it is larger than the best. Of equal ones the last stays.
    pub fn offer(&self, part: usize, cover: Vec<u32>) {
        debug_assert!(self.kernel.wait().parts[part].system.is_cover(&cover));
        self.update(|best| {
            if let Some(gain) = best.covers[part].len().checked_sub(cover.len()) {
                self.sizes.wait()[part].store(cover.len(), Relaxed);
                best.lifted_size -= gain;
                best.covers[part] = Arc::new(cover);
            }
        });
    }

    pub fn raise_bound(&self, part: usize, bound: usize) {
        self.update(|best| {
            let gain = bound.saturating_sub(best.bounds[part]);
            best.bounds[part] += gain;
            best.lifted_bound += gain;
        });
    }

    pub fn standing(&self) -> Standing {
        self.best.lock().standing
    }

    pub fn size_of(&self, part: usize) -> usize {
        self.sizes.wait()[part].load(Relaxed)
    }

    pub fn cover_of(&self, part: usize) -> Arc<Vec<u32>> {
        Arc::clone(&self.best.lock().covers[part])
    }

    /// Whether the part's cover is still above its bound.
    pub fn is_open(&self, part: usize) -> bool {
        self.size_of(part) > self.best.lock().bounds[part]
    }

    /// The size at which a part is settled, or would by itself bring the whole to its bound or target.
    pub fn goal(&self, part: usize, target: Option<usize>) -> usize {
        let best = self.best.lock();
        let others = best.lifted_size - best.covers[part].len();
        best.bounds[part].max(target.unwrap_or(0).max(best.standing.bound).saturating_sub(others))
    }

    /// The number of sets that the searches work on.
    pub fn set_count(&self) -> Option<usize> {
        self.kernel
            .get()
            .map(|kernel| kernel.parts.iter().map(|part| part.system.set_count()).sum())
    }

    /// The best solution of the graph, ascending, and the standing that goes with it.
    pub fn solution(&self, graph: &Graph) -> Option<(Vec<u32>, Standing)> {
        let best = self.best.lock();
        let (standing, whole) = (best.standing, best.whole.clone());
        let covers = (best.lifted_size == standing.size).then(|| best.covers.clone());
        drop(best);
        let lifted = self.kernel.get().zip(covers).map(|(kernel, covers)| {
            let parts = kernel.parts.iter().zip(&covers);
            kernel.lift(
                graph,
                parts
                    .flat_map(|(part, cover)| cover.iter().map(|&set| part.vertices[set as usize])),
            )
        });
        let solution = lifted.or_else(|| whole.map(|whole| whole.to_vec()))?;
        let size = solution.len();
        Some((solution, Standing { size, ..standing }))
    }
}
