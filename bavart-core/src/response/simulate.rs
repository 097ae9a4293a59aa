//! One draw's impulse responses.

use super::experiment::{Experiment, Impulse, Method};
use crate::buffer::{filled, reserved, size, zeros};
use crate::error::{Error, all_finite};
use crate::forecast::{BATCH, Noise, Paths};
use crate::linalg::add_scaled;
use crate::model::System;
use crate::random::below;
use alloc::vec::Vec;
use rand_core::Rng;

/// The responses of every output to some impulses, for one posterior draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Responses {
    outputs: usize,
    periods: usize,
    /// By impulse, output and horizon.
    values: Vec<f64>,
    variances: Vec<f64>,
    exploded: bool,
}

/// One shocked path of a replication.
struct Term {
    impulse: usize,
    weight: f64,
    /// The errors that the shock causes on impact.
    impact: Vec<f64>,
}

/// Replications that run together. Each is a no-shock path followed by one path per term.
struct Batch<'a> {
    experiment: &'a Experiment,
    terms: Vec<Term>,
    paths: Paths,
    noise: Option<Noise>,
    first_rows: Vec<usize>,
    baseline: Vec<f64>,
    /// For each replication, its responses laid out like [`Responses::values`].
    differences: Vec<f64>,
}

impl Responses {
    /// Simulates `experiment`. All the impulses share their random numbers; the paper's method
    /// uses none.
    pub fn simulate<R: Rng + ?Sized>(
        system: &mut dyn System,
        experiment: &Experiment,
        impulses: &[Impulse],
        rng: &mut R,
    ) -> Result<Self, Error> {
        experiment.validate(system.history(), impulses)?;
        let (outputs, periods) = (system.history().outputs(), experiment.horizon + 1);
        let (rows, cells) = (
            experiment.first_rows(system.history()),
            size([impulses.len(), outputs, periods]),
        );
        let (replications, random) = match experiment.method {
            Method::Paper => (rows.len(), false),
            Method::Koop { simulations } => (simulations, true),
        };
        let mut batch = Batch::new(system, experiment, impulses, replications, cells)?;
        let mut result = Self {
            outputs,
            periods,
            values: zeros(cells)?,
            variances: zeros(cells)?,
            exploded: false,
        };
        for done in (0..replications).step_by(batch.first_rows.len()) {
            let count = batch.first_rows.len().min(replications - done);
            for (i, row) in batch.first_rows[..count].iter_mut().enumerate() {
                *row = rows.start
                    + if random {
                        below(rows.len(), rng)
                    } else {
                        done + i
                    };
            }
            result.exploded |= batch.run(system, count, rng)?;
            for (i, replication) in batch
                .differences
                .chunks_mut(cells.max(1))
                .take(count)
                .enumerate()
            {
                cumulate(replication, periods, &experiment.cumulation);
                result.include(replication, done + i + 1);
            }
        }
        let n = replications as f64;
        result
            .variances
            .iter_mut()
            .for_each(|v| *v = if random { *v / (n * (n - 1.0)) } else { 0.0 });
        let finite = all_finite(&result.values) && all_finite(&result.variances);
        if finite {
            Ok(result)
        } else {
            Err(Error::Numerical("an impulse response"))
        }
    }

    /// Welford's update of the mean and of the sum of squares with the `n`-th replication.
    fn include(&mut self, replication: &[f64], n: usize) {
        for ((mean, squares), x) in self
            .values
            .iter_mut()
            .zip(&mut self.variances)
            .zip(replication)
        {
            let deviation = x - *mean;
            *mean += deviation / n as f64;
            *squares += deviation * (x - *mean);
        }
    }

    /// One output's response to one impulse, from horizon 0 on; empty if there is no such pair.
    pub fn path(&self, impulse: usize, output: usize) -> &[f64] {
        self.select(&self.values, impulse, output)
    }

    /// The variance that simulation adds to each value of [`path`](Self::path). It is zero under
    /// the paper's method.
    pub fn simulation_variance(&self, impulse: usize, output: usize) -> &[f64] {
        self.select(&self.variances, impulse, output)
    }

    /// Whether any path exploded, in the sense of [`Forecast::exploded`](crate::Forecast::exploded).
    pub fn exploded(&self) -> bool {
        self.exploded
    }

    fn select<'a>(&self, cells: &'a [f64], impulse: usize, output: usize) -> &'a [f64] {
        let own = cells.chunks(self.outputs * self.periods).nth(impulse);
        own.and_then(|own| own.chunks(self.periods).nth(output))
            .unwrap_or(&[])
    }
}

fn cumulate(responses: &mut [f64], periods: usize, cumulation: &[(usize, usize)]) {
    for (path, &(lag, order)) in responses.chunks_mut(periods).zip(cumulation.iter().cycle()) {
        for _ in 0..order {
            (lag..periods).for_each(|h| path[h] += path[h - lag]);
        }
    }
}

impl<'a> Batch<'a> {
    fn new(
        system: &dyn System,
        experiment: &'a Experiment,
        impulses: &[Impulse],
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
            let shock = &system.disturbances().shocks()[impulse.series];
            let unit = if impulse.in_units {
                1.0
            } else {
                shock.sd(shock.level)
            };
            for (size, weight) in impulse.terms() {
                let mut impact = zeros(m)?;
                impact[impulse.series] = size * unit;
                system.disturbances().impact(&mut impact);
                terms.push(Term {
                    impulse: number,
                    weight,
                    impact,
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
    fn run<R: Rng + ?Sized>(
        &mut self,
        system: &mut dyn System,
        count: usize,
        rng: &mut R,
    ) -> Result<bool, Error> {
        let group = 1 + self.terms.len();
        self.differences.fill(0.0);
        for (replication, &row) in self.first_rows[..count].iter().enumerate() {
            (0..group).for_each(|i| self.paths.start(system, replication * group + i, row));
            self.noise
                .iter_mut()
                .for_each(|noise| noise.start(system, replication, row));
        }
        for step in 0..=self.experiment.horizon {
            for (replication, &row) in self.first_rows[..count].iter().enumerate() {
                let drift = self.noise.as_mut().map(|noise| noise.draw_drift(rng));
                for path in replication * group..(replication + 1) * group {
                    self.paths
                        .set_exogenous(path, system.history().exogenous_at(row + step));
                    drift
                        .iter()
                        .for_each(|drift| system.drift(drift, self.paths.state(path)));
                }
            }
            self.paths.compute_means(system, count * group)?;
            for replication in 0..count {
                self.noise
                    .iter_mut()
                    .for_each(|noise| noise.draw_errors(system, replication, rng));
                self.close_period(system, replication, step)?;
            }
        }
        Ok(self.paths.exploded(count * group) > 0)
    }

    /// Adds the errors and the shocks, applies the holds, and records the differences.
    fn close_period(
        &mut self,
        system: &dyn System,
        replication: usize,
        step: usize,
    ) -> Result<(), Error> {
        let (history, periods) = (system.history(), self.experiment.horizon + 1);
        let cells = self.differences.len() / self.first_rows.len();
        let terms = core::iter::once(None).chain(self.terms.iter().map(Some));
        for (path, term) in (replication * (1 + self.terms.len())..).zip(terms) {
            let values = self.paths.values(path);
            self.noise
                .iter()
                .for_each(|noise| add_scaled(values, 1.0, &noise.errors));
            term.iter()
                .filter(|_| step == 0)
                .for_each(|term| add_scaled(values, 1.0, &term.impact));
            for hold in &self.experiment.holds {
                let unshocked = if term.is_some() {
                    self.baseline[hold.series]
                } else {
                    values[hold.series]
                };
                values[hold.series] = hold.value.unwrap_or(unshocked);
            }
            self.paths.close(system, path)?;
            let values = self.paths.values(path);
            let Some(term) = term else {
                self.baseline.copy_from_slice(values);
                continue;
            };
            for output in 0..history.outputs() {
                let difference =
                    history.output(output, values) - history.output(output, &self.baseline);
                let cell = (term.impulse * history.outputs() + output) * periods + step;
                self.differences[replication * cells + cell] += term.weight * difference;
            }
        }
        Ok(())
    }
}
