//! The particle filter: paths that meet the constraints, and the constraints' likelihood.

use super::channels::Channels;
use super::constraints::{ROUNDING, pending, span};
use super::guide::Guide;
use super::linear::Cloud;
use super::particle::{Particle, effective, exponentiate, offspring};
use super::period::Period;
use crate::buffer::{copied, filled, generated, size, try_generated, zeros};
use crate::error::{Error, all_finite};
use crate::kernel::{dot, ln};
use crate::linalg::{add_columns, add_scaled};
use crate::random::NormalBatch;
use crate::system::{Course, Paths, Place, System};
use alloc::vec::Vec;
use rand_core::Rng;

/// In a constraint's typical standard deviations: the least by which the channels must be able
/// to move it, and the most by which a path may miss an exact one.
const LEAST_REACH: f64 = 1e-9;
const WIDEST_MISS: f64 = 1e-4;

/// The constraint that the last particle to fail did not meet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Miss {
    pub constraint: usize,
    /// Whether the channels of its own period could not move it.
    pub was_stuck: bool,
}

/// What stays the same through a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting<'a> {
    /// The first period's lags, oldest first.
    pub start: &'a [f64],
    /// The exogenous regressors, period after period.
    pub exogenous: &'a [f64],
    pub channels: &'a Channels,
    /// Without a guide there are no constraints.
    pub guide: Option<&'a Guide<'a>>,
    pub steps: usize,
}

/// The particles at the end of a run. They have equal weights.
#[derive(Debug)]
pub(super) struct Run {
    pub particles: Vec<Particle>,
    pub paths: Paths,
    /// The logarithm of an unbiased estimate of the constraints' likelihood.
    pub ln_likelihood: f64,
    /// The effective number of families at the last constraint.
    pub families: f64,
}

struct Filter<'a, R: ?Sized> {
    setting: Setting<'a>,
    particles: Vec<Particle>,
    cloud: Option<&'a mut Cloud>,
    rng: &'a mut R,
    normals: NormalBatch,
    period: Period,
    drift: Vec<f64>,
    surprise: Vec<f64>,
    whitened: Vec<f64>,
    /// For each constraint, whether the current particle's channels could not move it.
    stuck: Vec<bool>,
    miss: Miss,
    weights: Vec<f64>,
    order: Vec<usize>,
    children: Vec<usize>,
}

impl Setting<'_> {
    /// The paths of a setting without a guide, none of which can fail.
    pub fn run_free<R: Rng + ?Sized>(
        self,
        system: &mut dyn System,
        count: usize,
        cloud: Option<&mut Cloud>,
        rng: &mut R,
    ) -> Result<Vec<Particle>, Error> {
        let run = self.run(system, [count; 2], cloud, rng)?;
        Ok(run.map_or(Vec::new(), |run| run.particles))
    }

    /// Runs `count` particles up to the last constraint, and `kept` of them from there on.
    pub fn run<R: Rng + ?Sized>(
        self,
        system: &mut dyn System,
        [count, kept]: [usize; 2],
        cloud: Option<&mut Cloud>,
        rng: &mut R,
    ) -> Result<Result<Run, Miss>, Error> {
        let mut paths = Paths::new(system, count)?;
        (0..count).for_each(|path| paths.start(system, path, system.history().rows()));
        let mut filter = Filter::new(self, system, count, cloud, rng)?;
        let guided = self.guide.map_or(0, |guide| span(guide.constraints));
        let (mut ln_likelihood, mut families) = (0.0, kept as f64);
        for step in 0..guided {
            paths.advance(system, count, step..step + 1, &mut filter)?;
            let Some(ln_mean) = filter.weigh() else {
                return Ok(Err(filter.miss));
            };
            if step + 1 == guided {
                (ln_likelihood, families) = (ln_mean, filter.effective_families());
                filter.resample(&mut paths, kept, ln_mean);
            } else if effective(filter.weights.iter().copied()) < 0.5 * count as f64 {
                filter.resample(&mut paths, count, ln_mean);
            }
        }
        filter.particles.truncate(kept);
        paths.advance(system, kept, guided..self.steps, &mut filter)?;
        Ok(Ok(Run {
            particles: filter.particles,
            paths,
            ln_likelihood,
            families,
        }))
    }
}

impl<'a, R: Rng + ?Sized> Filter<'a, R> {
    fn new(
        setting: Setting<'a>,
        system: &dyn System,
        count: usize,
        cloud: Option<&'a mut Cloud>,
        rng: &'a mut R,
    ) -> Result<Self, Error> {
        let (m, laws) = (system.history().series(), &setting.channels.laws);
        let gaps = setting.guide.map_or(&[][..], |guide| &guide.gaps);
        let particle = |family| {
            let mut values = zeros(setting.start.len() + size([setting.steps, m]))?;
            values[..setting.start.len()].copy_from_slice(setting.start);
            Ok(Particle {
                family,
                ln_weight: 0.0,
                promise: 0.0,
                log_variances: generated(laws.len(), |i| laws[i].log_variance_before_end(0))?,
                gaps: copied(gaps)?,
                values,
            })
        };
        Ok(Self {
            setting,
            particles: try_generated(count, particle)?,
            cloud,
            rng,
            normals: NormalBatch::new(system.kernel()),
            period: Period::new(laws.len())?,
            drift: zeros(system.drift_len())?,
            surprise: zeros(m)?,
            whitened: zeros(gaps.len())?,
            stuck: filled(gaps.len(), false)?,
            miss: Miss::default(),
            weights: zeros(count)?,
            order: generated(count, |path| path)?,
            children: filled(count, 0)?,
        })
    }

    /// Sets the weights, look-ahead included, and returns the logarithm of their mean.
    fn weigh(&mut self) -> Option<f64> {
        for (weight, particle) in self.weights.iter_mut().zip(&self.particles) {
            *weight = particle.ln_weight + particle.promise;
        }
        let top = exponentiate(&mut self.weights)?;
        // With each family in one piece, systematic resampling loses as few as it can.
        self.order
            .sort_unstable_by_key(|&path| (self.particles[path].family, path));
        Some(top + ln(self.weights.iter().sum::<f64>() / self.weights.len() as f64))
    }

    fn effective_families(&self) -> f64 {
        let related = |&a: &usize, &b: &usize| self.particles[a].family == self.particles[b].family;
        let weight = |family: &[usize]| family.iter().map(|&path| self.weights[path]).sum();
        effective(self.order.chunk_by(related).map(weight))
    }

    /// Fills the first `count` places with offspring. A parent that is among them stays put.
    fn resample(&mut self, paths: &mut Paths, count: usize, ln_mean: f64) {
        let weights = self.order.iter().map(|&path| self.weights[path]);
        for (&path, children) in self.order.iter().zip(offspring(weights, count, self.rng)) {
            self.children[path] = children;
        }
        let mut parent = 0;
        for place in 0..count {
            if self.children[place] == 0 {
                while self.children[parent] <= usize::from(parent < count) {
                    parent += 1;
                }
                self.children[parent] -= 1;
                if let Ok([to, from]) = self.particles.get_disjoint_mut([place, parent]) {
                    to.copy_from(from);
                }
                paths.copy(parent, place);
            }
            self.particles[place].ln_weight = ln_mean - self.particles[place].promise;
        }
    }

    /// Tells the period of the constraints that fall due in it, and of the look-ahead.
    fn constrain(&mut self, guide: &Guide<'_>, at: Place, means: &[f64]) {
        let Place { step, path } = at;
        let (particle, lagged) = (&self.particles[path], self.setting.start.len());
        let due = pending(guide.constraints, step)..pending(guide.constraints, step + 1);
        let bounds = due.start + guide.constraints[due.clone()].partition_point(|c| c.is_exact());
        let mut confine = |period: &mut Period, k: usize| {
            let constraint = &guide.constraints[k];
            let (earlier, now) = constraint.weights.split_at(step * means.len());
            let expected = dot(earlier, &particle.values[lagged..]) + dot(now, means);
            let ends = [constraint.low, constraint.high].map(|end| end - expected);
            let loading = |channel| guide.effects.of(step, channel)[k];
            let least = LEAST_REACH * guide.scales[k];
            self.stuck[k] = !period.confine(loading, ends, least, self.rng);
        };
        (due.start..bounds).for_each(|k| confine(&mut self.period, k));
        if let Some(outlook) = guide.outlooks.get(step) {
            for (loadings, value) in outlook.observations(&particle.gaps) {
                self.period.observe(loadings, value);
            }
        }
        // A bound's value is drawn, so it comes after all that is only observed.
        (bounds..due.end).for_each(|k| confine(&mut self.period, k));
    }

    fn guide(&self, step: usize) -> Option<&'a Guide<'a>> {
        let guide = self.setting.guide;
        guide.filter(|guide| step < guide.effects.steps())
    }
}

impl<R: Rng + ?Sized> Course for Filter<'_, R> {
    fn open(&mut self, system: &dyn System, at: Place, exogenous: &mut [f64], state: &mut [f64]) {
        let (width, shared) = (exogenous.len(), &self.setting.channels.drift);
        exogenous.copy_from_slice(&self.setting.exogenous[at.step * width..][..width]);
        if shared.is_empty() {
            self.drift.fill_with(|| self.normals.next(self.rng));
            system.drift(&self.drift, state);
        } else {
            let len = self.drift.len();
            system.drift(&shared[at.step * len..][..len], state);
        }
        if let Some(cloud) = &mut self.cloud {
            let (m, lagged) = (self.surprise.len(), self.setting.start.len());
            let point = at.step * cloud.paths + at.path;
            let predictors = &mut cloud.predictors[point * (lagged + width)..][..lagged + width];
            let lags = &self.particles[at.path].values[at.step * m..][..lagged];
            for (out, lag) in predictors.chunks_mut(m).zip(lags.rchunks(m)) {
                out.copy_from_slice(lag);
            }
            predictors[lagged..].copy_from_slice(exogenous);
            cloud.states[point * state.len()..][..state.len()].copy_from_slice(state);
        }
    }

    fn disturb(&mut self, _: &dyn System, at: Place, values: &mut [f64]) {
        let (Place { step, path }, m) = (at, values.len());
        let (channels, guide) = (self.setting.channels, self.guide(step));
        if let Some(cloud) = &mut self.cloud {
            cloud.means[(step * cloud.paths + path) * m..][..m].copy_from_slice(values);
        }
        let particle = &mut self.particles[path];
        particle.promise = 0.0;
        self.period.begin();
        for (i, h) in particle.log_variances.iter_mut().enumerate() {
            let normal = self.normals.next(self.rng);
            let (variance, ln_weight) = match guide {
                Some(guide) => guide.tilts[i].advance(step, h, normal, self.rng),
                None => (channels.laws[i].advance(h, normal, self.rng), 0.0),
            };
            self.period.sds[i] = libm::sqrt(variance);
            particle.ln_weight += ln_weight;
            particle.promise += guide.map_or(0.0, |guide| guide.tilts[i].promise(step, *h));
        }
        if let Some(Guide { linear, .. }) = guide {
            let lags = &particle.values[step * m..][..self.setting.start.len()];
            self.surprise.copy_from_slice(values);
            linear.subtract(step, lags, &mut self.surprise);
            linear
                .errors
                .add_effect(step, -1.0, &self.surprise, &mut particle.gaps);
        }
        add_scaled(values, 1.0, channels.known(step));
        if let Some(guide) = guide {
            self.constrain(guide, at, values);
        }
        let (shocks, ln_weight) = self.period.draw(&mut self.normals, self.rng);
        let particle = &mut self.particles[path];
        particle.ln_weight += ln_weight;
        if guide.is_some() && !all_finite(shocks) {
            // A look-ahead through an explosive system can overflow.
            particle.ln_weight = f64::NEG_INFINITY;
            return;
        }
        add_columns(values, 1.0, channels.impacts(step), shocks);
        if let Some(guide) = guide {
            guide
                .effects
                .add_effect(step, -1.0, shocks, &mut particle.gaps);
            if let Some(outlook) = guide.outlooks.get(step) {
                particle.promise += outlook.promise(&particle.gaps, &mut self.whitened);
            }
        }
    }

    /// A path fails here if the channels could not move it, or if it exploded and was held.
    fn record(&mut self, _: &dyn System, at: Place, values: &[f64]) {
        let guide = self.guide(at.step);
        let particle = &mut self.particles[at.path];
        let path = &mut particle.values[self.setting.start.len()..];
        path[at.step * values.len()..][..values.len()].copy_from_slice(values);
        let Some(guide) = guide else { return };
        for k in pending(guide.constraints, at.step)..pending(guide.constraints, at.step + 1) {
            let (constraint, scale) = (&guide.constraints[k], guide.scales[k]);
            let value = dot(&constraint.weights, path);
            let allowed = [LEAST_REACH, WIDEST_MISS][usize::from(constraint.is_exact())];
            let slack = allowed * scale + ROUNDING * value.abs();
            if !(constraint.low - slack..=constraint.high + slack).contains(&value) {
                particle.ln_weight = f64::NEG_INFINITY;
                self.miss = Miss {
                    constraint: k,
                    was_stuck: self.stuck[k],
                };
            } else if self.stuck[k] && constraint.is_exact() && guide.linear.misfit.is_none() {
                // Met through the lags, it has no density but that of the look-ahead's small noise.
                particle.ln_weight -= 0.5 * particle.gaps[k] * particle.gaps[k] / guide.noises[k];
            }
        }
    }
}
