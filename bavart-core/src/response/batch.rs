//! Shocked paths, each beside its path without the shock.

use super::experiment::{Experiment, Impulse, Method};
use crate::buffer::{filled, reserved, size, zeros};
use crate::error::Error;
use crate::linalg::add_scaled;
use crate::system::{BATCH, Course, Noise, Paths, Place, System};
use alloc::vec::Vec;
use rand_core::Rng;

/// One shocked path of a replication.
struct Term {
    impulse: usize,
    weight: f64,
    /// The errors that the shock causes on impact.
    impact: Vec<f64>,
}

/// Replications that run together. Each is a no-shock path followed by one path per term.
pub(super) struct Batch<'a> {
    experiment: &'a Experiment,
    terms: Vec<Term>,
    paths: Paths,
    noise: Option<Noise>,
    /// For each replication, the row in which the shock hits.
    pub first_rows: Vec<usize>,
    baseline: Vec<f64>,
    /// For each replication, its responses by impulse, output and horizon.
    pub differences: Vec<f64>,
}

impl<'a> Batch<'a> {
    pub fn new(
        system: &dyn System,
        experiment: &'a Experiment,
        impulses: &[Impulse],
        impact: impl Fn(&dyn System, usize, f64, &mut [f64]),
        replications: usize,
        cells: usize,
    ) -> Result<Self, Error> {
        let shocked: usize = impulses.iter().map(|impulse| impulse.terms().count()).sum();
        let (m, room) = (
            system.history().series(),
            (BATCH / (1 + shocked)).clamp(1, replications),
        );
        let paths = Paths::new(system, size([room, 1 + shocked]))?;
        let mut terms = reserved(shocked)?;
        for (number, impulse) in impulses.iter().enumerate() {
            for (size, weight) in impulse.terms() {
                let mut errors = zeros(m)?;
                impact(system, number, size, &mut errors);
                terms.push(Term {
                    impulse: number,
                    weight,
                    impact: errors,
                });
            }
        }
        let noise = (experiment.method != Method::Paper)
            .then(|| Noise::new(system, room))
            .transpose()?;
        let (first_rows, differences) = (filled(room, 0)?, zeros(size([room, cells]))?);
        Ok(Self {
            experiment,
            terms,
            paths,
            noise,
            first_rows,
            baseline: zeros(m)?,
            differences,
        })
    }

    /// Runs the first `count` replications. True if a path exploded.
    pub fn run<R: Rng + ?Sized>(
        &mut self,
        system: &mut dyn System,
        count: usize,
        rng: &mut R,
    ) -> Result<bool, Error> {
        let group = 1 + self.terms.len();
        self.differences.fill(0.0);
        for (replication, &row) in self.first_rows[..count].iter().enumerate() {
            (0..group).for_each(|i| self.paths.start(system, replication * group + i, row));
            if let Some(noise) = &mut self.noise {
                noise.start(system, replication, row);
            }
        }
        let mut course = Comparison {
            experiment: self.experiment,
            terms: &self.terms,
            first_rows: &self.first_rows,
            noise: self.noise.as_mut(),
            baseline: &mut self.baseline,
            cells: self.differences.len() / self.first_rows.len(),
            differences: &mut self.differences,
            rng,
        };
        let steps = 0..self.experiment.horizon + 1;
        self.paths
            .advance(system, count * group, steps, &mut course)?;
        Ok(self.paths.exploded(count * group) > 0)
    }
}

/// A running batch. The paths of a replication share their noise.
struct Comparison<'a, R: ?Sized> {
    experiment: &'a Experiment,
    terms: &'a [Term],
    first_rows: &'a [usize],
    noise: Option<&'a mut Noise>,
    baseline: &'a mut [f64],
    differences: &'a mut [f64],
    /// The differences of one replication.
    cells: usize,
    rng: &'a mut R,
}

impl<'a, R: ?Sized> Comparison<'a, R> {
    /// A path's replication, and its term unless it is the no-shock path.
    fn role(&self, path: usize) -> (usize, Option<&'a Term>) {
        let (terms, group) = (self.terms, 1 + self.terms.len());
        (
            path / group,
            (path % group).checked_sub(1).map(|i| &terms[i]),
        )
    }
}

impl<R: Rng + ?Sized> Course for Comparison<'_, R> {
    fn open(&mut self, system: &dyn System, at: Place, exogenous: &mut [f64], state: &mut [f64]) {
        if exogenous.is_empty() && state.is_empty() {
            return;
        }
        let (replication, term) = self.role(at.path);
        if !exogenous.is_empty() {
            let row = self.first_rows[replication] + at.step;
            exogenous.copy_from_slice(system.history().exogenous_at(row));
        }
        if let Some(noise) = &mut self.noise {
            if term.is_none() {
                noise.draw_drift(self.rng);
            }
            system.drift(&noise.drift, state);
        }
    }

    fn prepare(&mut self, system: &dyn System, paths: usize) {
        let (replications, _) = self.role(paths);
        if let Some(noise) = &mut self.noise {
            noise.draw_errors(system, replications, self.rng);
        }
    }

    /// Adds the errors and the shock, and applies the holds.
    fn disturb(&mut self, _: &dyn System, at: Place, values: &mut [f64]) {
        let (replication, term) = self.role(at.path);
        if let Some(noise) = &self.noise {
            add_scaled(values, 1.0, noise.errors(replication));
        }
        if let (Some(term), 0) = (term, at.step) {
            add_scaled(values, 1.0, &term.impact);
        }
        for hold in &self.experiment.holds {
            let unshocked = if term.is_some() {
                self.baseline[hold.series]
            } else {
                values[hold.series]
            };
            values[hold.series] = hold.value.unwrap_or(unshocked);
        }
    }

    fn record(&mut self, system: &dyn System, at: Place, values: &[f64]) {
        let (replication, Some(term)) = self.role(at.path) else {
            self.baseline.copy_from_slice(values);
            return;
        };
        let (history, periods) = (system.history(), self.experiment.horizon + 1);
        for output in 0..history.outputs() {
            let difference = history.output(output, values) - history.output(output, self.baseline);
            let cell = (term.impulse * history.outputs() + output) * periods + at.step;
            self.differences[replication * self.cells + cell] += term.weight * difference;
        }
    }
}
