//! Each model finds the parameters of data simulated from its own form.

use crate::fits::{assert_recovers, draws, matrix, means_at, model, normal, settings};
use crate::known::{self, B, LOCATION, Mean, SHOCK_SD, SLOPE};
use bavart_core::{
    Backtest, Draw, Kind, ModelForecaster, Schedule, Stream, Summary, System, diebold_mariano,
};

/// Checks B, the shocks' sizes, and the mean at a point in each regime and a step along each
/// predictor from there, which together fix every coefficient.
fn check(kind: Kind, values: &[f64], truth: Mean, sharpness: f64) -> Vec<Draw> {
    let mut points = Vec::new();
    for signal in [-1.0, 1.5] {
        let centre = [signal, 1.3, -0.8, 0.0, 1.3, -0.8];
        points
            .extend((0..=6).map(|moved| {
                std::array::from_fn::<_, 6, _>(|p| centre[p] + f64::from(p == moved))
            }));
    }
    let model = model(values, 3, &settings(kind));
    let draws = draws(&model, 200);
    let means = |draw| {
        let mut fitted = model.fitted(draw).unwrap();
        let length = fitted.state_len();
        let state = |x: &[f64]| vec![if kind.has_signal() { x[0] } else { 0.0 }; length];
        points
            .iter()
            .flat_map(|x| means_at(&mut fitted, x, &state(x)))
            .collect()
    };
    let expected: Vec<f64> = points.iter().flat_map(|x| truth(x)).collect();
    assert_recovers(
        &format!("{kind:?} mean"),
        &draws.iter().map(means).collect::<Vec<_>>(),
        &expected,
        sharpness,
    );
    let errors = |draw: &Draw| {
        let sds = draw
            .disturbances()
            .shocks()
            .iter()
            .map(|shock| shock.sd(shock.level));
        sds.chain(draw.disturbances().coefficients().iter().copied())
            .collect()
    };
    assert_recovers(
        &format!("{kind:?} errors"),
        &draws.iter().map(errors).collect::<Vec<_>>(),
        &[SHOCK_SD, B].concat(),
        0.1,
    );
    draws
}

fn check_stationary(kind: Kind, truth: Mean) -> Vec<Draw> {
    check(kind, &known::simulate(truth, 1500, 10), truth, 0.2)
}

/// The location, and the logarithm of any slope.
fn transitions(draws: &[Draw]) -> Vec<Vec<f64>> {
    let transitions = draws.iter().map(|draw| draw.transition().unwrap());
    transitions
        .map(|t| {
            [t.location]
                .into_iter()
                .chain(t.slope.map(f64::ln))
                .collect()
        })
        .collect()
}

#[test]
fn minnesota() {
    check_stationary(Kind::Minnesota, known::linear);
}

#[test]
fn hybrid() {
    check_stationary(Kind::Hybrid, known::linear);
}

#[test]
fn levels() {
    fn persistent(x: &[f64]) -> [f64; 3] {
        [
            1.3 * x[0] - 0.4 * x[3],
            0.1 + 0.9 * x[1] - 0.1 * x[0],
            0.2 * x[0] + 0.3 * x[2] + 0.55 * x[5],
        ]
    }
    check_stationary(Kind::Minnesota, persistent);
    check_stationary(Kind::Hybrid, persistent);
}

#[test]
fn interacted() {
    check_stationary(Kind::Interacted, known::interacted);
}

#[test]
fn smooth_transition() {
    let draws = check_stationary(Kind::SmoothTransition, known::smooth);
    assert_recovers(
        "transition",
        &transitions(&draws),
        &[LOCATION, SLOPE.ln()],
        0.2,
    );
}

#[test]
fn threshold() {
    let draws = check_stationary(Kind::Threshold, known::threshold);
    assert_recovers("threshold", &transitions(&draws), &[LOCATION], 0.02);
}

#[test]
fn time_varying() {
    // The last series' intercept rises by 3, and its slope on the first by 1.2.
    fn moved(x: &[f64], progress: f64) -> [f64; 3] {
        let [first, second, third] = known::linear(x);
        [first, second, third + (progress - 1.0) * (3.0 + 1.2 * x[0])]
    }
    let (mut values, rng) = (vec![0.0; 6], &mut Stream::new(11, 0));
    (1..=800).for_each(|t| known::extend(&mut values, |x| moved(x, f64::from(t) / 800.0), 1, rng));
    check(Kind::TimeVarying, &values, known::linear, 0.4);
}

#[test]
fn student_t() {
    let rng = &mut Stream::new(12, 0);
    let values: Vec<f64> = (0..3000)
        .map(|_| normal(rng) / ((0..5).map(|_| normal(rng).powi(2)).sum::<f64>() / 5.0).sqrt())
        .collect();
    let mut settings = settings(Kind::Minnesota);
    settings.volatility.student_t = true;
    let freedom = |draw: &Draw| vec![draw.disturbances().shocks()[0].degrees_of_freedom.unwrap()];
    let sample: Vec<_> = draws(&model(&values, 1, &settings), 400)
        .iter()
        .map(freedom)
        .collect();
    assert_recovers("degrees of freedom", &sample, &[5.0], 1.5);
}

/// The second series follows the size of the first, whatever its sign.
fn folded(x: &[f64]) -> [f64; 3] {
    [
        0.3 * x[0],
        if x[0] > 0.0 { 2.0 * x[0] } else { -2.0 * x[0] },
        0.5 * x[2],
    ]
}

#[test]
fn the_tree_share_tells_linear_from_non_linear() {
    let shares = |truth: Mean| {
        let draws = draws(
            &model(&known::simulate(truth, 500, 13), 3, &settings(Kind::Hybrid)),
            400,
        );
        let posterior =
            Summary::new(draws.iter().map(|draw| draw.tree_shares()[1]).collect()).unwrap();
        [0.05, 0.5, 0.95].map(|probability| posterior.quantile(probability))
    };
    let (linear, folded) = (shares(known::linear), shares(folded));
    println!("tree share: {linear:.3?} on linear data, {folded:.3?} on a threshold VAR");
    assert!(linear[2] < 0.5 && folded[0] > 0.5);
}

#[test]
fn the_hybrid_beats_minnesota_on_a_threshold_var() {
    let values = known::simulate(folded, 300, 14);
    let backtest = Backtest::new(matrix(&values, 3), 240, &[1], 1).unwrap();
    let [hybrid, linear] = [Kind::Hybrid, Kind::Minnesota].map(|kind| {
        let forecaster =
            ModelForecaster::new(settings(kind), Schedule::new(150, 150, 1).unwrap(), 1, 4)
                .unwrap();
        let crps = |origin| {
            backtest
                .evaluate(&forecaster, origin)
                .unwrap()
                .scores
                .iter()
                .map(|score| score.crps)
                .sum()
        };
        backtest.origins().map(crps).collect::<Vec<f64>>()
    });
    let ratio = hybrid.iter().sum::<f64>() / linear.iter().sum::<f64>();
    let differences: Vec<f64> = hybrid.iter().zip(&linear).map(|(a, b)| a - b).collect();
    let p_value = diebold_mariano(&differences, 1).unwrap();
    println!("CRPS ratio {ratio:.3}, p = {p_value:.4}");
    assert!(ratio < 0.95 && p_value < 0.05);
}
