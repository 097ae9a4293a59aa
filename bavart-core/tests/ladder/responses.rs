//! Impulse responses and variance decompositions, of known systems and of fits to them.

use crate::fits::{assert_close, assert_recovers, draws, model, settings};
use crate::known::{self, CHOLESKY, Known, linear_response};
use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{
    Experiment, Hold, Impulse, Kind, Method, Responses, Stream, Summary, System, variance_shares,
};

/// By impulse, series and horizon.
fn respond(system: &mut dyn System, experiment: &Experiment, impulses: &[Impulse]) -> Vec<f64> {
    let responses =
        Responses::simulate(system, experiment, impulses, &mut Stream::new(80, 0)).unwrap();
    (0..3 * impulses.len())
        .flat_map(|i| responses.path(i / 3, i % 3).to_vec())
        .collect()
}

fn every_shock() -> [Impulse; 3] {
    [0, 1, 2].map(|series| Impulse::new(series, 1.0))
}

fn linear_responses(horizon: usize) -> Vec<f64> {
    (0..3)
        .flat_map(|shock| linear_response(shock, horizon))
        .collect()
}

/// Both methods, over the histories of a sample of 60.
fn both_methods(horizon: usize) -> [Experiment; 2] {
    [Method::Paper, Method::Koop { simulations: 30 }].map(|method| {
        let mut experiment = Experiment::new(horizon);
        (experiment.method, experiment.histories) = (method, Some(1..60));
        experiment
    })
}

#[test]
fn a_linear_system_has_its_exact_responses() {
    let system = &mut Known::new(known::linear, &known::simulate(known::linear, 60, 1));
    for mut experiment in both_methods(8) {
        assert_close(
            &respond(system, &experiment, &every_shock()),
            &linear_responses(8),
            1e-12,
        );
        // Shock 1 has the standard deviation 0.5.
        let mut impulse = Impulse::new(1, -1.5);
        impulse.in_units = true;
        experiment.cumulation = vec![(1, 1), (1, 0), (1, 0)];
        let mut expected: Vec<f64> = linear_response(1, 8)
            .iter()
            .map(|response| -3.0 * response)
            .collect();
        (1..=8).for_each(|h| expected[h] += expected[h - 1]);
        assert_close(&respond(system, &experiment, &[impulse]), &expected, 1e-12);
    }
}

#[test]
fn fits_find_a_linear_vars_responses() {
    let values = known::simulate(known::linear, 2000, 2);
    for &kind in Kind::ALL {
        let model = model(&values, 3, &settings(kind));
        let draws = draws(&model, 150);
        let sample = |experiment: &Experiment| {
            let of = |draw| respond(&mut model.fitted(draw).unwrap(), experiment, &every_shock());
            draws.iter().map(of).collect::<Vec<_>>()
        };
        let columns: Vec<f64> = (0..9).map(|i| CHOLESKY[i % 3][i / 3]).collect();
        assert_recovers(
            &format!("{kind:?} impact"),
            &sample(&Experiment::new(0)),
            &columns,
            0.05,
        );
        // Trees are steps, so their response from any one history is rough.
        let mut experiment = Experiment::new(6);
        experiment.histories = Some(1950..2000);
        assert_recovers(
            &format!("{kind:?} path"),
            &sample(&experiment),
            &linear_responses(6),
            0.1,
        );
    }
}

#[test]
fn fits_find_a_threshold_vars_asymmetry() {
    // A rise in the first series moves the second by 0.9 per unit, and a fall leaves it alone.
    let values = known::simulate(|x| [0.0, 0.9 * x[0].max(0.0), 0.5 * x[2]], 1000, 3);
    let mut impulse = Impulse::new(0, 1.5);
    impulse.against = Some(-1.5);
    let mut experiment = Experiment::new(1);
    experiment.histories = Some(950..1000);
    for kind in [Kind::Bavart, Kind::Hybrid, Kind::Threshold, Kind::Minnesota] {
        let model = model(&values, 3, &settings(kind));
        let asymmetry =
            |draw| respond(&mut model.fitted(draw).unwrap(), &experiment, &[impulse])[3];
        let posterior = Summary::new(draws(&model, 300).iter().map(asymmetry).collect()).unwrap();
        let band = [0.05, 0.95].map(|probability| posterior.quantile(probability));
        println!(
            "{kind:?} asymmetry {:.2}, 90% band {band:.2?}",
            posterior.mean()
        );
        if kind == Kind::Minnesota {
            assert_close(&band, &[0.0; 2], 1e-12);
        } else {
            assert!(
                band[0] > 0.0 && (posterior.mean() - 0.9).abs() < LIMIT * posterior.sd(),
                "{kind:?}"
            );
        }
    }
}

#[test]
fn held_and_earlier_series_do_not_respond() {
    let values = known::simulate(known::threshold, 60, 4);
    for &kind in Kind::ALL {
        let model = model(&values, 3, &settings(kind));
        let draws = draws(&model, 20);
        let system = &mut model.fitted(&draws[19]).unwrap();
        for mut experiment in both_methods(5) {
            for (i, path) in respond(system, &experiment, &every_shock())
                .chunks(6)
                .enumerate()
            {
                assert_eq!(path[0] == 0.0, i % 3 < i / 3, "{kind:?}");
            }
            for value in [None, Some(0.0)] {
                experiment.holds = vec![Hold::new(1, value)];
                let responses = respond(system, &experiment, &[Impulse::new(0, 1.0)]);
                assert!(
                    responses[6..12] == [0.0; 6] && responses[13] != 0.0,
                    "{kind:?}"
                );
            }
        }
    }
}

#[test]
fn a_held_value_enters_both_paths() {
    // The last series is the product of the others' lags; the second would otherwise be 3.
    let system = &mut Known::new(
        |x| [0.0, 3.0, x[0] * x[1]],
        &known::simulate(known::linear, 60, 1),
    );
    for (value, expected) in [(None, 3.0), (Some(-2.0), -2.0)] {
        let mut experiment = Experiment::new(1);
        experiment.holds = vec![Hold::new(1, value)];
        assert_close(
            &respond(system, &experiment, &[Impulse::new(0, 1.0)])[4..],
            &[CHOLESKY[2][0], expected],
            1e-12,
        );
    }
}

#[test]
fn koops_method_has_the_mean_and_the_error_that_it_states() {
    // With x standard normal, a shock of 1 raises the mean of x^2 by 1 and of max(x, 0) by this.
    let kink =
        0.5 * libm::erfc(-0.5f64.sqrt()) + ((-0.5f64).exp() - 1.0) / std::f64::consts::TAU.sqrt();
    let system = &mut Known::new(
        |x| [0.0, x[0] * x[0], x[0].max(0.0)],
        &known::simulate(known::linear, 60, 1),
    );
    let ([_, experiment], rng) = (both_methods(1), &mut Stream::new(81, 0));
    let mut simulate =
        || Responses::simulate(system, &experiment, &[Impulse::new(0, 1.0)], rng).unwrap();
    let runs: Vec<_> = (0..deep(4000)).map(|_| simulate()).collect();
    for (output, truth) in [(1, 1.0), (2, kink)] {
        let errors = || runs.iter().map(|run| run.path(0, output)[1] - truth);
        let stated = || runs.iter().map(|run| run.simulation_variance(0, output)[1]);
        println!(
            "actual over stated variance: {:.3}",
            errors().map(|e| e * e).sum::<f64>() / stated().sum::<f64>()
        );
        assert!(errors().collect::<Tally>().z(0.0).abs() < LIMIT);
        assert!(
            errors()
                .zip(stated())
                .map(|(e, variance)| e * e - variance)
                .collect::<Tally>()
                .z(0.0)
                .abs()
                < LIMIT
        );
    }
}

#[test]
fn variance_shares_sum_to_one_and_are_choleskys_in_a_linear_system() {
    let (values, rng) = (
        known::simulate(known::threshold, 60, 5),
        &mut Stream::new(82, 0),
    );
    let exact = [0, 1, 2].map(|shock| linear_response(shock, 4));
    let squares = |j: usize, shock: usize, h: usize| {
        exact[shock][5 * j..][..=h]
            .iter()
            .map(|r| r * r)
            .sum::<f64>()
    };
    let share =
        |j, shock, h| squares(j, shock, h) / (0..3).map(|any| squares(j, any, h)).sum::<f64>();
    let expected: Vec<f64> = (0..45).map(|i| share(i / 15, i / 5 % 3, i % 5)).collect();
    for experiment in both_methods(5) {
        assert_close(
            &variance_shares(&mut Known::new(known::linear, &values), &experiment, rng).unwrap(),
            &expected,
            1e-12,
        );
        for &kind in Kind::ALL {
            let model = model(&values, 3, &settings(kind));
            let shares = variance_shares(
                &mut model.fitted(&draws(&model, 10)[9]).unwrap(),
                &experiment,
                rng,
            )
            .unwrap();
            let totals: Vec<f64> = (0..15)
                .map(|i| {
                    (0..3)
                        .map(|shock| shares[i / 5 * 15 + shock * 5 + i % 5])
                        .sum()
                })
                .collect();
            assert_close(&totals, &[1.0; 15], 1e-12);
            assert!(shares.iter().all(|&share| share >= 0.0));
        }
    }
}
