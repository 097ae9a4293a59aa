//! Diagnostics and scores against other libraries' figures, and the backtest's bookkeeping.

use crate::fits::{assert_close, matrix, normals, settings};
use crate::known::{self, Known};
use bavart_core::{
    Backtest, Convergence, Disturbances, Forecast, Kind, ModelForecaster, Schedule, Score,
    ShockProcess, Stream, System, diebold_mariano,
};

/// The inputs and the expected results of each line of one kind.
fn cases(kind: &str) -> Vec<(Vec<Vec<f64>>, Vec<f64>)> {
    let lines = include_str!("data/peers.txt")
        .lines()
        .filter(|line| line.starts_with(kind));
    let parse = |line: &str| {
        let numbers = |group: &str| {
            group
                .split_whitespace()
                .map(|x| x.parse().unwrap())
                .collect()
        };
        let mut groups: Vec<Vec<f64>> = line.split('|').skip(1).map(numbers).collect();
        let expected = groups.pop().unwrap();
        (groups, expected)
    };
    let cases: Vec<_> = lines.map(parse).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn diagnostics_equal_arviz() {
    for (chains, expected) in cases("convergence") {
        let Convergence {
            rhat,
            ess_bulk,
            ess_tail,
            ..
        } = Convergence::of(&chains).unwrap();
        assert_close(&[rhat, ess_bulk, ess_tail], &expected, 1e-8);
    }
}

#[test]
fn diagnostics_bear_constants() {
    let constant = Convergence::of(&[[0.1; 60]; 2]).unwrap();
    assert_eq!(
        [constant.rhat, constant.ess_bulk, constant.ess_tail],
        [1.0, 120.0, 120.0]
    );
    for other in [vec![2.0; 60], normals(60, 1)] {
        let stuck = Convergence::of(&[vec![0.1; 60], other]).unwrap();
        assert!(!stuck.is_good() && (stuck.rhat + stuck.ess_bulk + stuck.ess_tail).is_finite());
    }
}

#[test]
fn scores_equal_scoringrules() {
    let values = known::simulate(known::linear, 20, 1);
    for (inputs, expected) in cases("score") {
        let [outcome, sample, means, sds] = &inputs[..] else {
            panic!("four inputs")
        };
        let mut forecast =
            Forecast::with_densities(Known::new(known::linear, &values).history(), 1).unwrap();
        for (&mean, sd) in means.iter().zip(sds) {
            // The scored series takes 0.36 of its variance from the first shock.
            let shocks =
                [0.3, 0.8, 1.0].map(|share| ShockProcess::constant(2.0 * (share * sd).ln()));
            let mut system = Known::new(move |_| [0.0, mean, 0.0], &values);
            system.errors = Disturbances::new(vec![2.0, 0.5, 0.5], shocks.to_vec()).unwrap();
            forecast
                .add(&mut system, 1, &mut Stream::new(1, 0))
                .unwrap();
        }
        forecast
            .paths_mut(1)
            .zip(sample)
            .for_each(|(path, &value)| path[0] = value);
        let score = Score::new(&forecast, 1, 1, outcome[0]).unwrap();
        let [low, high] = score.quantile_scores();
        assert_close(
            &[
                score.crps,
                score.log_score,
                low,
                high,
                score.squared_error(),
            ],
            &expected,
            1e-9,
        );
    }
}

#[test]
fn diebold_mariano_equals_scipy() {
    for (inputs, expected) in cases("comparison") {
        assert_close(
            &[diebold_mariano(&inputs[1], inputs[0][0] as usize).unwrap()],
            &expected,
            1e-10,
        );
    }
    assert_eq!(diebold_mariano(&[0.1; 30], 1), None);
}

#[test]
fn the_future_does_not_reach_a_backtest_forecast() {
    let (values, origin) = (known::simulate(known::threshold, 60, 2), 50);
    for (kind, window) in Kind::ALL
        .iter()
        .copied()
        .flat_map(|kind| [(kind, None), (kind, Some(30))])
    {
        let forecaster =
            ModelForecaster::new(settings(kind), Schedule::new(20, 20, 1).unwrap(), 2, 2).unwrap();
        let predictions =
            |altered: std::ops::Range<usize>| {
                let mut values = values.clone();
                values[3 * altered.start..3 * altered.end]
                    .iter_mut()
                    .for_each(|y| *y = 50.0 - 9.0 * *y);
                let all = Backtest::new(matrix(&values, 3), 40, &[1, 3], 5).unwrap();
                let backtest = window.map_or(all.clone(), |rows| all.rolling(rows).unwrap());
                let scores = backtest.evaluate(&forecaster, origin).unwrap().scores;
                assert!(scores.iter().all(|score| score.outcome
                    == values[3 * (origin + score.horizon - 1) + score.series]));
                scores
                    .iter()
                    .map(|score| [score.q05, score.median, score.q95])
                    .collect::<Vec<_>>()
            };
        let original = predictions(0..0);
        assert_eq!(predictions(origin..60), original, "{kind:?}");
        assert_ne!(predictions(origin - 1..origin), original, "{kind:?}");
        assert_eq!(
            predictions(0..origin - 30) == original,
            window.is_some(),
            "{kind:?}"
        );
    }
}
