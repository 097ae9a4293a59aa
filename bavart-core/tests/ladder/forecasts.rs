//! Simulated paths against recursions by hand, and against exact moments.

use crate::fits::{
    assert_close, assert_recovers, draws, forecast, matrix, means_at, model, normals, settings,
};
use crate::known::{self, CHOLESKY, Known, lags};
use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{
    Data, Disturbances, Fitted, Forecast, History, Kind, Matrix, Model, NelsonSiegel, Stream,
    System,
};

/// One draw with its shocks and its drift switched off.
struct Quiet<'a>(Fitted<'a>, Disturbances);

impl System for Quiet<'_> {
    fn history(&self) -> &History {
        self.0.history()
    }

    fn disturbances(&self) -> &Disturbances {
        &self.1
    }

    fn means(&mut self, predictors: Matrix<'_>, states: &[f64], means: &mut [f64]) {
        self.0.means(predictors, states, means);
    }

    fn state_len(&self) -> usize {
        self.0.state_len()
    }

    fn start(&self, row: usize, state: &mut [f64]) {
        self.0.start(row, state);
    }

    fn observe(&self, series: &[f64], state: &mut [f64]) {
        self.0.observe(series, state);
    }
}

/// Each path of three series, period after period.
fn paths(forecast: &mut Forecast) -> Vec<Vec<f64>> {
    let by_series = [0, 1, 2].map(|j| {
        forecast
            .paths_mut(j)
            .map(|path| path.to_vec())
            .collect::<Vec<_>>()
    });
    let joined = |i: usize| {
        (0..3 * by_series[0][i].len())
            .map(|cell| by_series[cell % 3][i][cell / 3])
            .collect()
    };
    (0..forecast.path_count()).map(joined).collect()
}

fn simulate(system: &mut dyn System, horizon: usize, count: usize) -> Vec<Vec<f64>> {
    let mut forecast = Forecast::new(system.history(), horizon).unwrap();
    forecast
        .add(system, count, &mut Stream::new(60, 0))
        .unwrap();
    paths(&mut forecast)
}

/// The signal is the level of a series of changes, and there is an exogenous regressor.
#[test]
fn paths_equal_a_hand_recursion() {
    let (values, exogenous, future) = (
        known::simulate(known::threshold, 150, 6),
        normals(150, 1),
        normals(8, 2),
    );
    for &kind in Kind::ALL {
        let mut settings = settings(kind);
        (settings.signal.series, settings.signal.initial_level) = (2, Some(5.0));
        let model = Model::new(
            Data::with_exogenous(matrix(&values, 3), matrix(&exogenous, 1)).unwrap(),
            &settings,
        )
        .unwrap();
        for draw in draws(&model, 10) {
            let mut system = Quiet(model.fitted(&draw).unwrap(), known::disturbances(1e-30));
            let mut by_hand = values.clone();
            for z in &future {
                let level = 5.0 + by_hand.iter().skip(2).step_by(3).sum::<f64>();
                let state = vec![if kind.has_signal() { level } else { 0.0 }; system.state_len()];
                by_hand.extend(means_at(
                    &mut system,
                    &[lags(&by_hand), vec![*z]].concat(),
                    &state,
                ));
            }
            let mut forecast = Forecast::with_exogenous(model.history(), 8, &future).unwrap();
            // More paths than go through a forest at once.
            forecast
                .add(&mut system, 70, &mut Stream::new(1, 0))
                .unwrap();
            paths(&mut forecast)
                .iter()
                .for_each(|path| assert_close(path, &by_hand[values.len()..], 1e-9));
        }
    }
}

#[test]
fn errors_have_the_stated_covariance() {
    let paths = simulate(
        &mut Known::new(|_| [0.0; 3], &normals(30, 1)),
        1,
        deep(50_000),
    );
    for (i, j) in [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)] {
        let products: Tally = paths.iter().map(|path| path[i] * path[j]).collect();
        let z = products.z((0..3).map(|l| CHOLESKY[i][l] * CHOLESKY[j][l]).sum());
        assert!(z.abs() < LIMIT, "({i}, {j}): {z}");
    }
}

#[test]
fn volatility_moves_on_from_the_last_period() {
    let mut system = Known::new(|_| [0.0; 3], &normals(30, 1));
    let mut shocks = system.errors.shocks().to_vec();
    (
        shocks[0].level,
        shocks[0].persistence,
        shocks[0].innovation_sd,
    ) = (-2.0, 0.6, 0.5);
    (
        shocks[0].log_variances,
        shocks[0].degrees_of_freedom,
        shocks[0].floor,
    ) = (vec![-5.0, 1.0], Some(10.0), 0.1);
    system.errors = Disturbances::new(known::B.to_vec(), shocks).unwrap();
    let (paths, mut mean, mut variance) = (simulate(&mut system, 4, deep(50_000)), 1.0f64, 0.0);
    for step in 0..4 {
        (mean, variance) = (-2.0 + 0.6 * (mean + 2.0), 0.36 * variance + 0.25);
        let squares: Tally = paths.iter().map(|path| path[3 * step].powi(2)).collect();
        let z = squares.z((mean + 0.5 * variance).exp() * 10.0 / 8.0 + 0.1);
        assert!(z.abs() < LIMIT, "step {step}: {z}");
    }
}

#[test]
fn an_exogenous_regressor_acts_in_its_own_period() {
    let exogenous: Vec<f64> = normals(400, 3)
        .iter()
        .map(|z| if *z > 0.0 { 12.0 } else { 10.0 })
        .collect();
    let values: Vec<f64> = normals(400, 4)
        .iter()
        .zip(&exogenous)
        .map(|(e, z)| 0.5 * e + 1.5 * z)
        .collect();
    for &kind in Kind::ALL {
        let model = Model::new(
            Data::with_exogenous(matrix(&values, 1), matrix(&exogenous, 1)).unwrap(),
            &settings(kind),
        )
        .unwrap();
        let mut forecast =
            Forecast::with_exogenous(model.history(), 3, &[12.0, 10.0, 12.0]).unwrap();
        let rng = &mut Stream::new(1, 0);
        draws(&model, 150).iter().for_each(|draw| {
            forecast
                .add(&mut model.fitted(draw).unwrap(), 4, rng)
                .unwrap()
        });
        let medians = [1, 2, 3].map(|horizon| forecast.summary(0, horizon).unwrap().quantile(0.5));
        // One standard deviation of the noise, and a sixth of the effect.
        assert_close(&medians, &[18.0, 15.0, 18.0], 0.5);
    }
}

/// Yields that lie on the curve give the same fit as their factors, and forecasts on the curve.
#[test]
fn nelson_siegel_round_trip() {
    let maturities = [12.0, 24.0, 36.0, 60.0, 84.0, 120.0, 180.0];
    let curve = |factors: &[f64]| {
        maturities.map(|maturity: f64| {
            let x = 0.0609 * maturity;
            factors[0]
                + factors[1] * (1.0 - (-x).exp()) / x
                + factors[2] * ((1.0 - (-x).exp()) / x - (-x).exp())
        })
    };
    let factors = known::simulate(known::linear, 80, 7);
    let yields: Vec<f64> = factors.chunks(3).flat_map(curve).collect();
    // The signal of the other kinds is a yield, which the model of the factors does not have.
    for kind in Kind::ALL.iter().copied().filter(|kind| !kind.has_signal()) {
        let mut settings = settings(kind);
        let direct = model(&factors, 3, &settings);
        settings.factors =
            Some(NelsonSiegel::new(maturities.to_vec(), NelsonSiegel::DECAY).unwrap());
        let through = model(&yields, 7, &settings);
        let [mut direct, mut through] =
            [direct, through].map(|model| forecast(&model, &draws(&model, 3), 4));
        let expected = paths(&mut direct);
        for output in 0..7 {
            for (path, factors) in through.paths_mut(output).zip(&expected) {
                assert_close(
                    path,
                    &factors
                        .chunks(3)
                        .map(|period| curve(period)[output])
                        .collect::<Vec<_>>(),
                    1e-6,
                );
            }
        }
    }
}

#[test]
fn only_the_hybrid_follows_a_trend_beyond_the_sample() {
    let values: Vec<f64> = normals(200, 8)
        .iter()
        .scan(0.0, |level, e| {
            *level += 1.0 + 0.5 * e;
            Some(*level)
        })
        .collect();
    let rise = |kind: Kind| {
        let model = model(&values, 1, &settings(kind));
        forecast(&model, &draws(&model, 300), 12)
            .paths_mut(0)
            .map(|path| vec![path[11] - values[199]])
            .collect::<Vec<_>>()
    };
    let hybrid = rise(Kind::Hybrid);
    assert_recovers("the hybrid's rise over 12 periods", &hybrid, &[12.0], 3.0);
    let share_above = |rises: &[Vec<f64>]| {
        rises.iter().filter(|rise| rise[0] > 6.0).count() as f64 / rises.len() as f64
    };
    assert!(share_above(&hybrid) > 0.95 && share_above(&rise(Kind::Bavart)) < 0.5);
}

#[test]
fn coefficients_keep_drifting_along_a_path() {
    // Noise of 5 around a mean that takes steps of 1.5.
    let (mut level, mut values) = (0.0, normals(1000, 9));
    for (value, step) in values.iter_mut().zip(normals(1000, 10)) {
        level += 1.5 * step;
        *value = level + 5.0 * *value;
    }
    let mut settings = settings(Kind::TimeVarying);
    (settings.lags, settings.is_level) = (1, vec![Some(false)]);
    let (model, rng) = (model(&values, 1, &settings), &mut Stream::new(61, 0));
    let step_size = |draw| {
        let mut forecast = Forecast::new(model.history(), 30).unwrap();
        forecast
            .add(&mut model.fitted(draw).unwrap(), 400, rng)
            .unwrap();
        let [first, last] = [1, 30].map(|horizon| forecast.summary(0, horizon).unwrap().sd());
        vec![((last * last - first * first).max(0.0) / 29.0).sqrt()]
    };
    let sample: Vec<_> = draws(&model, 500)[300..].iter().map(step_size).collect();
    assert_recovers("the size of a step", &sample, &[1.5], 0.29);
}
