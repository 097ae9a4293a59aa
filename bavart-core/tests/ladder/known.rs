//! Known VARs of three series and two lags, simulated by hand.

use crate::fits::{matrix, normal};
use bavart_core::{Disturbances, History, Matrix, ShockProcess, Stream, System};

/// The conditional mean, given lag 1 of each series and then lag 2.
pub type Mean = fn(&[f64]) -> [f64; 3];

pub const B: [f64; 3] = [0.8, -0.3, 0.6];
pub const SHOCK_SD: [f64; 3] = [1.0, 0.5, 0.7];
/// The Cholesky factor of the errors' covariance, `(I - B)^-1 diag(SHOCK_SD)`, row by row.
pub const CHOLESKY: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.8, 0.5, 0.0], [0.18, 0.3, 0.7]];

pub fn linear(x: &[f64]) -> [f64; 3] {
    [
        0.5 * x[0] - 0.2 * x[2] - 0.2 * x[3],
        1.0 + 0.3 * x[0] + 0.2 * x[1] + 0.15 * x[4],
        -0.5 - 0.3 * x[1] + 0.4 * x[2] + 0.2 * x[3],
    ]
}

/// [`linear`], plus `weight` times another linear function.
fn mixed(x: &[f64], weight: f64) -> [f64; 3] {
    let extra = [-0.4 * x[3], 1.5 - 0.6 * x[1], 0.8 * x[1] - 0.7 * x[2]];
    std::array::from_fn(|j| linear(x)[j] + weight * extra[j])
}

pub const LOCATION: f64 = 0.7;
pub const SLOPE: f64 = 2.5;

pub fn threshold(x: &[f64]) -> [f64; 3] {
    mixed(x, f64::from(x[0] > LOCATION))
}

pub fn smooth(x: &[f64]) -> [f64; 3] {
    mixed(x, 1.0 / (1.0 + (SLOPE * (LOCATION - x[0])).exp()))
}

pub fn interacted(x: &[f64]) -> [f64; 3] {
    mixed(x, 0.12 * x[0])
}

/// The predictors of the period after `values`.
pub fn lags(values: &[f64]) -> Vec<f64> {
    values.rchunks(3).take(2).flatten().copied().collect()
}

/// Appends one period.
pub fn advance(values: &mut Vec<f64>, mean: impl Fn(&[f64]) -> [f64; 3], shocks: [f64; 3]) {
    let means = mean(&lags(values));
    values
        .extend((0..3).map(|j| means[j] + (0..3).map(|l| CHOLESKY[j][l] * shocks[l]).sum::<f64>()));
}

pub fn extend(
    values: &mut Vec<f64>,
    mean: impl Fn(&[f64]) -> [f64; 3],
    periods: usize,
    rng: &mut Stream,
) {
    (0..periods).for_each(|_| advance(values, &mean, [(); 3].map(|()| normal(rng))));
}

pub fn simulate(mean: Mean, rows: usize, seed: u64) -> Vec<f64> {
    let mut values = vec![0.0; 6];
    extend(&mut values, mean, rows + 20, &mut Stream::new(seed, 7));
    values.split_off(3 * 22)
}

/// The response of [`linear`] to one standard deviation of `shock`: by series, then horizon.
pub fn linear_response(shock: usize, horizon: usize) -> Vec<f64> {
    let path = |size: f64| {
        let mut values = vec![0.0; 6];
        for h in 0..=horizon {
            advance(
                &mut values,
                linear,
                std::array::from_fn(|l| size * f64::from(h == 0 && l == shock)),
            );
        }
        values
    };
    let (with, without) = (path(1.0), path(0.0));
    let cells = (0..3).flat_map(|j| (0..=horizon).map(move |h| 6 + 3 * h + j));
    cells.map(|cell| with[cell] - without[cell]).collect()
}

/// The errors of the known VARs, times `scale`.
pub fn disturbances(scale: f64) -> Disturbances {
    Disturbances::new(
        B.to_vec(),
        SHOCK_SD
            .map(|sd| ShockProcess::constant(2.0 * (scale * sd).ln()))
            .to_vec(),
    )
    .unwrap()
}

/// A known VAR as a caller's own system.
pub struct Known<F> {
    history: History,
    pub errors: Disturbances,
    mean: F,
}

impl<F: Fn(&[f64]) -> [f64; 3]> Known<F> {
    pub fn new(mean: F, values: &[f64]) -> Self {
        Self {
            history: History::new(matrix(values, 3), 2).unwrap(),
            errors: disturbances(1.0),
            mean,
        }
    }
}

impl<F: Fn(&[f64]) -> [f64; 3]> System for Known<F> {
    fn history(&self) -> &History {
        &self.history
    }

    fn disturbances(&self) -> &Disturbances {
        &self.errors
    }

    fn means(&mut self, predictors: Matrix<'_>, _: &[f64], means: &mut [f64]) {
        for (path, out) in means.chunks_mut(3).enumerate() {
            out.copy_from_slice(&(self.mean)(&std::array::from_fn::<_, 6, _>(|p| {
                predictors.get(path, p)
            })));
        }
    }
}
