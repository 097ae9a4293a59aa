//! One equation of the recursive form, `r_j = g_j(x) + sum_{l<j} b_jl r_l + e_j`, where `r` are
//! the responses. Given the shared priors, it is independent of the other equations.

use super::drift::Drift;
use super::features::Features;
use super::posterior::Model;
use super::settings::Kind;
use crate::buffer::{reserved, zeros};
use crate::error::Error;
use crate::forest::Forest;
use crate::linalg::{add_scaled, triangle_row};
use crate::random::{Stream, inverse_gamma};
use crate::regression::Regression;
use crate::shrinkage::{Horseshoe, Tightness};
use crate::state::{Domain, Visitor};
use crate::volatility::Volatility;
use alloc::vec::Vec;
use libm::sqrt;

/// The prior variance, in squared units, of a coefficient that is not shrunk.
const LOOSE: f64 = 100.0;

/// Runs the independent equations of one step. Each has its own random stream, so the draws do
/// not depend on the order or on the number of threads.
pub trait Executor {
    /// Calls `update` once on every equation.
    fn for_each(&self, equations: &mut [Equation], update: &(dyn Fn(&mut Equation) + Sync));
}

/// Runs the equations one after another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequential;

impl Executor for Sequential {
    fn for_each(&self, equations: &mut [Equation], update: &(dyn Fn(&mut Equation) + Sync)) {
        equations.iter_mut().for_each(update);
    }
}

/// What the equations share during a step.
pub(super) struct Shared<'a> {
    pub model: &'a Model,
    pub covariance_prior: &'a Horseshoe,
    /// Minnesota's variances for own and for other lags.
    pub tightness: &'a [Tightness],
    /// The features times the regime weight; empty without a signal.
    pub regime_columns: &'a [f64],
}

/// The state of one equation, which an [`Executor`] may send to another thread.
#[derive(Clone, Debug)]
pub struct Equation {
    number: usize,
    pub(super) rng: Stream,
    pub(super) volatility: Volatility,
    pub(super) forest: Option<Forest>,
    pub(super) drift: Option<Drift>,
    /// The prior of the linear coefficients after the intercept, unless Minnesota or drifting.
    pub(super) horseshoe: Option<Horseshoe>,
    /// Those of the features; then a second set, or the factor on the forest; then `b_j`.
    pub(super) coefficients: Vec<f64>,
    /// The scale that each coefficient's prior is stated in.
    pub(super) units: Vec<f64>,
    pub(super) outcome: Result<(), Error>,
    prior_sd: Vec<f64>,
    /// The coefficients over their units.
    pub(super) scaled: Vec<f64>,
    shocks: Vec<f64>,
    regression: Regression,
}

impl Equation {
    pub(super) fn new(model: &Model, number: usize, rng: Stream) -> Result<Self, Error> {
        let (design, kind) = (&model.design, model.settings.kind);
        let linear = design.features.len() * kind.coefficients_per_feature();
        let count = linear + usize::from(kind.has_trees()) + number;
        let error = design.scales[number].error;
        // A drift of one unit moves its coefficient by about one unit over the whole sample.
        let second = if kind == Kind::TimeVarying {
            1.0 / sqrt(design.rows as f64)
        } else {
            1.0
        };
        let mut units = reserved(count)?;
        for factor in [1.0, second]
            .into_iter()
            .take(kind.coefficients_per_feature())
        {
            units.extend(
                design
                    .features
                    .lag_decay()
                    .map(|decay| error * decay * factor),
            );
        }
        units.extend(kind.has_trees().then_some(1.0));
        units.extend(
            design.scales[..number]
                .iter()
                .map(|earlier| error / earlier.error),
        );
        let has_horseshoe = kind == Kind::Hybrid || kind.has_signal();
        Ok(Self {
            number,
            rng,
            volatility: model.volatility(number)?,
            forest: model.forest(number)?,
            drift: (kind == Kind::TimeVarying)
                .then(|| Drift::new(model))
                .transpose()?,
            horseshoe: has_horseshoe
                .then(|| Horseshoe::new(linear - 1, 1.0))
                .transpose()?,
            coefficients: zeros(count)?,
            units,
            outcome: Ok(()),
            prior_sd: zeros(count)?,
            scaled: zeros(count)?,
            shocks: zeros(design.rows)?,
            regression: Regression::new(design.rows, count)?.with_kernel(model.kernel),
        })
    }

    /// One pass through the equation's conditionals.
    pub(super) fn update(&mut self, shared: &Shared<'_>) -> Result<(), Error> {
        self.draw_nonlinear_part(shared.model)?;
        self.set_prior(shared);
        self.draw_coefficients(shared)?;
        self.draw_shrinkage(shared.model.design.features.len())?;
        self.volatility.update(&self.shocks, &mut self.rng)
    }

    /// Draws the trees and their leaf scale, or the random walks, given the constant coefficients.
    fn draw_nonlinear_part(&mut self, model: &Model) -> Result<(), Error> {
        if self.forest.is_none() && self.drift.is_none() {
            return Ok(());
        }
        let (design, k) = (&model.design, model.design.features.len());
        let (linear, covariance) = self
            .coefficients
            .split_at(self.coefficients.len() - self.number);
        self.shocks.copy_from_slice(design.response(self.number));
        add_columns(
            &mut self.shocks,
            -1.0,
            &design.features.columns,
            &linear[..k],
        );
        add_columns(&mut self.shocks, -1.0, &design.responses, covariance);
        let (precision, rng) = (self.volatility.precisions(), &mut self.rng);
        if let Some(drift) = &mut self.drift {
            drift.draw_walks(
                &design.features.columns,
                &linear[k..],
                &self.shocks,
                precision,
                rng,
            );
        }
        if let (Some(forest), Some(index)) = (&mut self.forest, &design.index) {
            forest.sweep(index, &self.shocks, precision, rng)?;
            // The leaf sd is half-Cauchy. It is drawn here given the leaves, as the root of an
            // inverse Gamma mixture, and with the coefficients as a normal mixture.
            let median = design.scales[self.number].leaf_sd;
            let (leaves, squares) = forest.leaf_squares();
            let inverse_square = |sd: f64| 1.0 / (sd * sd);
            let auxiliary = inverse_gamma(
                1.0,
                inverse_square(median) + inverse_square(forest.leaf_sd()),
                rng,
            );
            let sd = sqrt(inverse_gamma(
                0.5 * (leaves + 1) as f64,
                1.0 / auxiliary + 0.5 * squares,
                rng,
            ));
            forest.set_leaf_sd(sd)?;
            self.prior_sd[k] =
                sqrt(inverse_gamma(1.0, 0.5 * (median * median + sd * sd), rng)) / sd;
        }
        Ok(())
    }

    fn set_prior(&mut self, shared: &Shared<'_>) {
        let (features, j) = (&shared.model.design.features, self.number);
        let mut next = self.prior_sd.iter_mut().zip(&self.units);
        let mut set = |variance: f64| {
            next.next()
                .into_iter()
                .for_each(|(sd, unit)| *sd = unit * sqrt(variance));
        };
        if let Some(drift) = &self.drift {
            drift
                .priors
                .iter()
                .flat_map(|prior| prior.variances())
                .for_each(&mut set);
        } else if let Some(horseshoe) = &self.horseshoe {
            core::iter::once(LOOSE)
                .chain(horseshoe.variances())
                .for_each(&mut set);
        } else {
            set(LOOSE);
            for feature in &features.list {
                set(feature
                    .series
                    .map_or(LOOSE, |i| shared.tightness[usize::from(i != j)].variance));
            }
        }
        let first = self.units.len() - j;
        for ((sd, unit), pair) in self.prior_sd[first..]
            .iter_mut()
            .zip(&self.units[first..])
            .zip(triangle_row(j))
        {
            *sd = unit * sqrt(shared.covariance_prior.variance(pair));
        }
    }

    /// Draws in one block the linear coefficients, `b_j`, and a factor on the whole forest.
    fn draw_coefficients(&mut self, shared: &Shared<'_>) -> Result<(), Error> {
        let design = &shared.model.design;
        let second = match (&self.forest, &self.drift) {
            (Some(forest), _) => forest.fit(),
            (_, Some(drift)) => &drift.columns,
            _ => shared.regime_columns,
        };
        let columns = [
            &design.features.columns,
            second,
            &design.responses[..self.number * design.rows],
        ];
        let (response, precision) = (design.response(self.number), self.volatility.precisions());
        self.regression.draw(
            &columns,
            response,
            precision,
            &self.prior_sd,
            &mut self.coefficients,
            &mut self.rng,
        )?;
        self.shocks.copy_from_slice(response);
        let columns = columns.iter().flat_map(|group| group.chunks(design.rows));
        columns
            .zip(&self.coefficients)
            .for_each(|(x, b)| add_scaled(&mut self.shocks, -b, x));
        match &mut self.forest {
            Some(forest) => forest.rescale(self.coefficients[design.features.len()]),
            None => Ok(()),
        }
    }

    fn draw_shrinkage(&mut self, features: usize) -> Result<(), Error> {
        for ((scaled, b), unit) in self
            .scaled
            .iter_mut()
            .zip(&self.coefficients)
            .zip(&self.units)
        {
            *scaled = b / unit;
        }
        if let Some(horseshoe) = &mut self.horseshoe {
            let linear = self.scaled.len() - self.number - usize::from(self.forest.is_some());
            horseshoe.update(&self.scaled[1..linear], &mut self.rng)?;
        }
        let priors = self.drift.iter_mut().flat_map(|drift| &mut drift.priors);
        priors
            .zip(self.scaled.chunks(features))
            .try_for_each(|(prior, set)| prior.update(set, &mut self.rng))
    }

    /// The shocks after the last update.
    pub(super) fn shocks(&self) -> &[f64] {
        &self.shocks
    }

    /// `b_j`
    pub(super) fn covariance(&self) -> &[f64] {
        &self.coefficients[self.coefficients.len() - self.number..]
    }

    /// `gamma' z` in each period.
    pub(super) fn regime_difference(&self, features: &Features, out: &mut [f64]) {
        out.fill(0.0);
        add_columns(
            out,
            1.0,
            &features.columns,
            &self.coefficients[features.len()..],
        );
    }

    pub(super) fn visit(&mut self, visitor: Visitor<'_>) {
        visitor(&mut self.coefficients, Domain::Real);
        self.volatility.visit(visitor);
        self.forest
            .iter_mut()
            .for_each(|forest| forest.visit(visitor));
        self.drift.iter_mut().for_each(|drift| drift.visit(visitor));
        self.horseshoe
            .iter_mut()
            .for_each(|horseshoe| horseshoe.visit(visitor));
    }
}

/// `out += sign X b`, over as many columns as both have.
pub(super) fn add_columns(out: &mut [f64], sign: f64, columns: &[f64], coefficients: &[f64]) {
    for (column, b) in columns.chunks(out.len()).zip(coefficients) {
        add_scaled(out, sign * b, column);
    }
}
