//! The predictive distribution, as simulated paths.

use super::summary::Summary;
use crate::buffer::{copied, reserved, size, zeros};
use crate::error::{Error, all_finite, require, require_match};
use crate::kernel::dot;
use crate::linalg::add_scaled;
use crate::system::{BATCH, Course, History, Noise, Paths, Place, System, require_horizon};
use alloc::vec::Vec;
use rand_core::Rng;

/// Simulated paths of the outputs. Horizon 1 is the period after the last row.
///
/// Add a few paths from each posterior draw; the draws themselves need not be kept.
///
/// ```
/// # use bavart_core::{Forecast, Matrix, Model, Settings, Stream};
/// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
/// # let model = Model::new(Matrix::by_row(&values, 3)?, &Settings::default())?;
/// # let mut chain = model.chain(Stream::new(1, 0))?;
/// # chain.step()?;
/// let mut forecast = Forecast::new(model.history(), 12)?;
/// forecast.add(&mut model.fitted(chain.draw())?, 100, &mut Stream::new(1, 1))?;
/// let in_a_year = forecast.summary(0, 12)?;
/// assert!(in_a_year.quantile(0.05) < in_a_year.quantile(0.95));
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    outputs: usize,
    horizon: usize,
    exogenous: Vec<f64>,
    /// Path after path, and within a path output after output.
    values: Vec<f64>,
    /// If kept: for each value, the mean and variance of the normal that it was drawn from.
    moments: Option<Vec<[f64; 2]>>,
    exploded: usize,
}

fn grow<T: Clone>(items: &mut Vec<T>, more: usize, value: T) -> Result<(), Error> {
    let bytes = more
        .saturating_add(items.len())
        .saturating_mul(size_of::<T>());
    items
        .try_reserve(more)
        .map_err(|_| Error::OutOfMemory { bytes })?;
    items.resize(items.len() + more, value);
    Ok(())
}

impl Forecast {
    /// An empty forecast. Fails if the history has exogenous regressors whose
    /// [future](crate::Data::with_future) it does not know.
    pub fn new(history: &History, horizon: usize) -> Result<Self, Error> {
        Self::with_exogenous(history, horizon, history.known_future(horizon))
    }

    /// An empty forecast given the exogenous regressors' `future`, period after period.
    pub fn with_exogenous(
        history: &History,
        horizon: usize,
        future: &[f64],
    ) -> Result<Self, Error> {
        require_horizon(horizon, 1)?;
        let expected = horizon * history.exogenous();
        if future.len() != expected {
            return Err(Error::ExogenousPath {
                expected,
                found: future.len(),
            });
        }
        require(
            all_finite(future),
            "the path of the exogenous regressors",
            "finite",
        )?;
        let exogenous = copied(future)?;
        Ok(Self {
            outputs: history.outputs(),
            horizon,
            exogenous,
            values: Vec::new(),
            moments: None,
            exploded: 0,
        })
    }

    /// An empty forecast that also keeps what the log score needs, in three times the memory.
    pub fn with_densities(history: &History, horizon: usize) -> Result<Self, Error> {
        Ok(Self {
            moments: Some(Vec::new()),
            ..Self::new(history, horizon)?
        })
    }

    /// Simulates `paths` more paths from one draw. After an error, discard the forecast.
    pub fn add<R: Rng + ?Sized>(
        &mut self,
        system: &mut dyn System,
        paths: usize,
        rng: &mut R,
    ) -> Result<(), Error> {
        self.require_fit(system.history())?;
        let (first, more) = (self.path_count(), size([paths, self.outputs, self.horizon]));
        let (mut batch, mut noise) = (
            Paths::new(system, paths.min(BATCH))?,
            Noise::new(system, paths.min(BATCH))?,
        );
        let impacts = if self.moments.is_some() {
            squared_impacts(system)?
        } else {
            Vec::new()
        };
        self.moments
            .as_mut()
            .map_or(Ok(()), |moments| grow(moments, more, [0.0; 2]))?;
        grow(&mut self.values, more, 0.0)?;
        let (end, steps) = (system.history().rows(), 0..self.horizon);
        for done in (0..paths).step_by(BATCH) {
            let count = BATCH.min(paths - done);
            for path in 0..count {
                batch.start(system, path, end);
                noise.start(system, path, end);
            }
            let mut course = Futures {
                forecast: self,
                first: first + done,
                noise: &mut noise,
                squared_impacts: &impacts,
                rng,
            };
            batch.advance(system, count, steps.clone(), &mut course)?;
            self.exploded += batch.exploded(count);
        }
        Ok(())
    }

    /// Adds the paths of another forecast of the same shape, such as another chain's.
    pub fn append(&mut self, other: &Self) -> Result<(), Error> {
        let shape = |f: &Self| (f.outputs, f.horizon, f.moments.is_some());
        require_match(shape(self) == shape(other), "forecast")?;
        let start = self.values.len();
        if let (Some(own), Some(more)) = (&mut self.moments, &other.moments) {
            grow(own, more.len(), [0.0; 2])?;
            own[start..].copy_from_slice(more);
        }
        grow(&mut self.values, other.values.len(), 0.0)?;
        self.values[start..].copy_from_slice(&other.values);
        self.exploded += other.exploded;
        Ok(())
    }

    pub(crate) fn require_fit(&self, history: &History) -> Result<(), Error> {
        let fits = history.outputs() == self.outputs
            && history.exogenous() * self.horizon == self.exogenous.len();
        require_match(fits, "system for this forecast")
    }

    /// A forecast of the same shape, without paths or densities.
    pub(crate) fn emptied(&self) -> Result<Self, Error> {
        Ok(Self {
            exogenous: copied(&self.exogenous)?,
            values: Vec::new(),
            moments: None,
            exploded: 0,
            ..*self
        })
    }

    /// Adds the path on which the modelled series take these values, period after period.
    pub(crate) fn push(&mut self, history: &History, series: &[f64]) -> Result<(), Error> {
        let start = self.values.len();
        grow(&mut self.values, self.outputs * self.horizon, 0.0)?;
        for (output, path) in self.values[start..].chunks_mut(self.horizon).enumerate() {
            for (value, period) in path.iter_mut().zip(series.chunks(history.series())) {
                *value = history.output(output, period);
            }
        }
        Ok(())
    }

    /// Adds one path of another forecast.
    pub(crate) fn push_from(
        &mut self,
        other: &Self,
        path: usize,
        exploded: bool,
    ) -> Result<(), Error> {
        let same = (self.outputs, self.horizon) == (other.outputs, other.horizon);
        require_match(same, "forecast")?;
        let (start, len) = (self.values.len(), self.outputs * self.horizon);
        grow(&mut self.values, len, 0.0)?;
        self.values[start..].copy_from_slice(&other.values[path * len..][..len]);
        self.exploded += usize::from(exploded);
        Ok(())
    }

    /// The exogenous regressors' future, period after period.
    pub(crate) fn exogenous(&self) -> &[f64] {
        &self.exogenous
    }

    /// The number of periods.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// The number of paths.
    pub fn path_count(&self) -> usize {
        self.values.len() / (self.outputs * self.horizon)
    }

    /// The number of paths that strayed over 100 sample ranges from the sample, and were held
    /// there. Quantiles can bear a few; the mean and standard deviation cannot.
    pub fn exploded(&self) -> usize {
        self.exploded
    }

    /// Every path of one output, from horizon 1 on; none if there is no such output.
    pub fn paths_of(&self, output: usize) -> impl Iterator<Item = &[f64]> {
        let paths = self.values.chunks(self.outputs * self.horizon);
        paths.filter_map(move |path| path.chunks(self.horizon).nth(output))
    }

    /// The same paths, to transform: from changes to levels, say.
    pub fn paths_mut(&mut self, output: usize) -> impl Iterator<Item = &mut [f64]> {
        let horizon = self.horizon;
        let paths = self.values.chunks_mut(self.outputs * horizon);
        paths.filter_map(move |path| path.chunks_mut(horizon).nth(output))
    }

    /// The distribution of one output at one horizon, counted from 1.
    pub fn summary(&self, output: usize, horizon: usize) -> Result<Summary, Error> {
        self.first_cell(output, horizon)?;
        let mut sample = reserved(self.path_count())?;
        sample.extend(self.paths_of(output).map(|path| path[horizon - 1]));
        Summary::new(sample)
    }

    /// The means and variances of the normals whose equal mixture is the predictive density.
    pub(crate) fn mixture(
        &self,
        output: usize,
        horizon: usize,
    ) -> Result<impl Iterator<Item = [f64; 2]> + Clone, Error> {
        let first = self.first_cell(output, horizon)?;
        let moments = self.moments.as_ref().ok_or(Error::Setting {
            name: "a scored forecast",
            rule: "made with densities",
        })?;
        Ok(moments
            .iter()
            .copied()
            .skip(first)
            .step_by(self.outputs * self.horizon))
    }

    fn first_cell(&self, output: usize, horizon: usize) -> Result<usize, Error> {
        let inside = output < self.outputs && (1..=self.horizon).contains(&horizon);
        require(inside, "the series and the horizon", "within the forecast")?;
        Ok(output * self.horizon + horizon - 1)
    }
}

/// A batch of a forecast's paths, each under noise of its own.
struct Futures<'a, R: ?Sized> {
    forecast: &'a mut Forecast,
    /// The number, within the forecast, of the batch's first path.
    first: usize,
    noise: &'a mut Noise,
    squared_impacts: &'a [f64],
    rng: &'a mut R,
}

impl<R: ?Sized> Futures<'_, R> {
    fn cell(&self, at: Place, output: usize) -> usize {
        ((self.first + at.path) * self.forecast.outputs + output) * self.forecast.horizon + at.step
    }
}

impl<R: Rng + ?Sized> Course for Futures<'_, R> {
    fn open(&mut self, system: &dyn System, at: Place, exogenous: &mut [f64], state: &mut [f64]) {
        let width = exogenous.len();
        exogenous.copy_from_slice(&self.forecast.exogenous[at.step * width..][..width]);
        self.noise.draw_drift(self.rng);
        system.drift(&self.noise.drift, state);
    }

    fn prepare(&mut self, system: &dyn System, paths: usize) {
        self.noise.draw_errors(system, paths, self.rng);
    }

    fn disturb(&mut self, system: &dyn System, at: Place, values: &mut [f64]) {
        for (output, impacts) in self.squared_impacts.chunks(values.len()).enumerate() {
            let cell = self.cell(at, output);
            if let Some(moments) = &mut self.forecast.moments {
                let mean = system.history().output(output, values);
                moments[cell] = [mean, dot(impacts, self.noise.variances(at.path))];
            }
        }
        add_scaled(values, 1.0, self.noise.errors(at.path));
    }

    fn record(&mut self, system: &dyn System, at: Place, values: &[f64]) {
        let history = system.history();
        for output in 0..self.forecast.outputs {
            let cell = self.cell(at, output);
            self.forecast.values[cell] = history.output(output, values);
        }
    }
}

/// For each output, the square of its response on impact to a unit of each shock.
fn squared_impacts(system: &dyn System) -> Result<Vec<f64>, Error> {
    let (history, m) = (system.history(), system.history().series());
    let mut squares = zeros(size([history.outputs(), m]))?;
    for shock in 0..m {
        let column = system.disturbances().impact_of(shock)?;
        for (output, row) in squares.chunks_mut(m).enumerate() {
            let impact = history.output(output, &column);
            row[shock] = impact * impact;
        }
    }
    Ok(squares)
}
