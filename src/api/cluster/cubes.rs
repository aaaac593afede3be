//! Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011).
//!
//! The two cubes of a split have each solution of their parent once, whichever vertex is taken. So looking ahead
//! decides only how long the proof takes.

use super::{Report, Spread};
use crate::api::options::SolveOptions;
use crate::engine::{self, Task};
use crate::question::costs_and_roles::Role;
use crate::support::error::Error;

/// The solutions that have some vertices and lack some others. With a component, that alone is in question.
#[derive(Clone, Default)]
pub struct Cube {
    /// Its least vertex.
    pub component: Option<u32>,
    /// The vertices that its solutions have.
    pub required: Vec<u32>,
    /// Those that they lack.
    pub forbidden: Vec<u32>,
}

impl Spread {
    fn roles_of(&self, cube: &Cube, best: &[u32]) -> Result<Vec<Option<Role>>, Error> {
        let mut roles = self.fixed_but(|vertex| self.is_in(vertex, cube.component), best);
        for (vertices, role) in
            [(&cube.required, Role::Required), (&cube.forbidden, Role::Forbidden)]
        {
            for &vertex in vertices {
                let open = roles
                    .get_mut(vertex as usize)
                    .filter(|own| own.is_none() && self.model.role(vertex).is_none());
                *open.ok_or_else(|| {
                    Error::Invalid(format!("a cube cannot settle vertex number {vertex}"))
                })? = Some(role);
            }
        }
        Ok(roles)
    }

    /// Seeks the solutions of the cube that beat `best`. The bound is on the value in its component.
    ///
    /// # Errors
    /// As [`exact`](crate::exact).
    pub fn conquer(
        &self,
        cube: &Cube,
        best: &[u32],
        options: &SolveOptions,
    ) -> Result<Report, Error> {
        let report =
            self.run(self.roles_of(cube, best)?, best, options.settings(Task::Exact)?, options)?;
        let outside = self.value(best, None) - self.value(best, cube.component);
        Ok(Report { bound: report.bound.map(|bound| bound.saturating_sub(outside)), ..report })
    }

    /// Up to so many cubes that have all its solutions, of about equal difficulty. Each comes with a guess at its
    /// least value, so the hardest has the lowest. The cube stays whole only if it settles every vertex.
    ///
    /// # Errors
    /// [`Error::Failed`] if it is interrupted.
    pub fn split(
        &self,
        cube: &Cube,
        best: &[u32],
        count: usize,
        options: &SolveOptions,
    ) -> Result<Vec<(Cube, f64)>, Error> {
        let (mut open, mut whole, end) = (
            vec![(cube.clone(), 0.0)],
            Vec::new(),
            options.time_limit.and_then(|limit| options.start().checked_add(limit)),
        );
        let has_time = |made: usize| {
            made < 2
                || !options.is_interrupted()
                    && end.is_none_or(|end| std::time::Instant::now() < end)
        };
        while open.len() + whole.len() < count
            && has_time(open.len() + whole.len())
            && let Some(hardest) =
                (0..open.len()).min_by(|&a, &b| f64::total_cmp(&open[a].1, &open[b].1))
        {
            let (cube, guess) = open.swap_remove(hardest);
            let Some(model) = self.with_roles(self.roles_of(&cube, best)?, options)? else {
                continue;
            };
            let Some((vertex, guesses)) = engine::look_ahead(&model) else {
                whole.push((cube, guess));
                continue;
            };
            let [mut without, mut with] = [cube.clone(), cube];
            without.forbidden.push(vertex);
            with.required.push(vertex);
            let (least, unit) =
                (self.value_in(&model, 0) as f64, model.difference(1).millionths() as f64);
            // A split that raises no bound still counts for something, so that no cube takes them all.
            let guesses = guesses.map(|units| (least + unit * units).max(guess + unit / 100.0));
            open.extend([without, with].into_iter().zip(guesses));
        }
        Ok([open, whole].concat())
    }
}
