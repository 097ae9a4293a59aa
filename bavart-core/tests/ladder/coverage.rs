//! How often predictive intervals hold the future of a simulated non-linear VAR.

use crate::fits::{draws, forecast, model, settings};
use crate::known::{self, Mean};
use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{Kind, Stream};

/// A fixed process is not a draw from the prior, so coverage need not be exact even for a correct
/// sampler. It may miss by this much beyond its Monte Carlo error.
const ALLOWANCE: f64 = 0.02;
const FUTURES: usize = 100;

fn check(kind: Kind, truth: Mean) {
    let cases = [(0.5, 1), (0.9, 1), (0.5, 4), (0.9, 4)];
    let (mut shares, rng) = ([const { Vec::new() }; 4], &mut Stream::new(70, 0));
    for seed in 0..deep(40) {
        let values = known::simulate(truth, 250, 100 + seed as u64);
        let model = model(&values, 3, &settings(kind));
        let forecast = forecast(&model, &draws(&model, 150), 4);
        let futures = [(); FUTURES].map(|()| {
            let mut future = values[values.len() - 6..].to_vec();
            known::extend(&mut future, truth, 4, rng);
            future
        });
        for (shares, (level, horizon)) in shares.iter_mut().zip(cases) {
            let covered = |j: usize| {
                let summary = forecast.summary(j, horizon).unwrap();
                let interval =
                    summary.quantile(0.5 - 0.5 * level)..summary.quantile(0.5 + 0.5 * level);
                futures
                    .iter()
                    .filter(|future| interval.contains(&future[3 + 3 * horizon + j]))
                    .count()
            };
            shares.push((0..3).map(covered).sum::<usize>() as f64 / (3 * FUTURES) as f64);
        }
    }
    for (shares, (level, horizon)) in shares.into_iter().zip(cases) {
        println!(
            "{kind:?}, {level} at horizon {horizon}: {:.3}",
            shares.iter().sum::<f64>() / shares.len() as f64
        );
        let tally: Tally = shares.into_iter().collect();
        assert!(tally.z(level + ALLOWANCE) < LIMIT && tally.z(level - ALLOWANCE) > -LIMIT);
    }
}

#[test]
fn a_threshold_var() {
    check(Kind::Bavart, known::threshold);
    check(Kind::Hybrid, known::threshold);
}

#[test]
fn a_smooth_var() {
    let waves: Mean = |x| {
        [
            1.5 * x[0].sin() - 0.3 * x[3],
            x[0].tanh() * x[2].cos(),
            0.6 * x[1].abs(),
        ]
    };
    check(Kind::Bavart, waves);
    check(Kind::Hybrid, waves);
}
