//! A linear system with normal shocks, whose conditional law is known.

use crate::tally::{LIMIT, Tally, deep};
use crate::toy::{
    SD, Toy, assert_mean, errors, exactly, forecast, linear, mean_of, normal, path, paths,
};
use bavart_core::{Condition, Stream};
use nalgebra::{DMatrix, DVector};

const HORIZON: usize = 9;
const CELLS: usize = 3 * HORIZON;
const UNROTATED: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// A series, its weights from horizon 1 on, and the value of their sum.
type Sum = (usize, Vec<f64>, f64);

fn single(series: usize, horizon: usize, value: f64) -> Sum {
    let weights = (1..=horizon).map(|h| f64::from(h == horizon));
    (series, weights.collect(), value)
}

fn conditions(sums: &[Sum]) -> Vec<Condition> {
    let condition = |(j, weights, v): &Sum| Condition::on_sum(*j, weights.clone(), *v..=*v);
    sums.iter().map(condition).collect()
}

struct Law {
    mean: DVector<f64>,
    covariance: DMatrix<f64>,
    /// The mean squared length of the least driving shocks that meet the conditions.
    distance: f64,
}

/// Waggoner and Zha's law. The shocks are the `rotation`'s vectors; if only some are `driving`,
/// the others stay standard normal, as in Antolín-Díaz, Petrella and Rubio-Ramírez.
fn law(sums: &[Sum], rotation: [[f64; 3]; 3], driving: &[usize]) -> Law {
    let with = |cell: usize| {
        let shocks =
            |h| std::array::from_fn(|j| f64::from(h == cell / 3) * rotation[cell % 3][j] * SD[j]);
        DVector::from_vec(path(linear, (0..HORIZON).map(shocks)))
    };
    let base = with(CELLS);
    let columns: Vec<_> = (0..CELLS).map(|cell| with(cell) - &base).collect();
    let responses = DMatrix::from_columns(&columns);
    let weights = DMatrix::from_fn(sums.len(), CELLS, |k, cell| {
        let weight = sums[k].1.get(cell / 3).copied().unwrap_or(0.0);
        weight * f64::from(cell % 3 == sums[k].0)
    });
    let gaps = DVector::from_fn(sums.len(), |k, _| sums[k].2) - &weights * &base;
    let all = &weights * &responses;
    let drives = |cell: usize| f64::from(driving.contains(&(cell % 3)));
    let chosen = DMatrix::from_fn(sums.len(), CELLS, |k, cell| all[(k, cell)] * drives(cell));
    let gain = chosen.transpose() * (&chosen * chosen.transpose()).try_inverse().unwrap();
    let left = &responses * (DMatrix::identity(CELLS, CELLS) - &gain * &all);
    let offsetting = &gain * (all - chosen);
    let shocks = gain * gaps;
    Law {
        mean: base + responses * &shocks,
        covariance: &left * left.transpose(),
        distance: shocks.norm_squared() + offsetting.norm_squared(),
    }
}

fn check(sums: &[Sum], rotation: [[f64; 3]; 3], driving: &[usize]) {
    let (mut draws, mut rng) = ([Toy::new(linear)], Stream::new(1, 0));
    let scenario = draws[0]
        .scenario(HORIZON, &conditions(sums))
        .with_particles(8);
    let impact =
        |&shock: &usize| errors(std::array::from_fn(|j| -2.5 * rotation[shock][j] * SD[j]));
    let impacts: Vec<f64> = match driving.len() {
        3 => Vec::new(),
        _ => driving.iter().flat_map(impact).collect(),
    };
    let law = law(sums, rotation, driving);
    let batch = |_| {
        let given = forecast(&mut draws, &scenario, &impacts, 25, &mut rng).unwrap();
        // The look-ahead is exact here, so no path is wasted.
        let worth = given.effective_paths / given.forecast.path_count() as f64;
        assert!(worth > 0.98 && given.failures.is_none(), "{worth}");
        let kept = given.effective_particles / 8.0;
        assert!(kept > 0.98, "{kept}");
        assert!((given.plausibility.distance.powi(2) / law.distance - 1.0).abs() < 1e-8);
        paths(&given.forecast)
    };
    let batches: Vec<_> = (0..deep(60)).map(batch).collect();
    for cell in 0..CELLS {
        let (mean, variance) = (law.mean[cell], law.covariance[(cell, cell)]);
        let square = |path: &[f64]| (path[cell] - mean).powi(2);
        if variance < 1e-12 {
            assert!(mean_of(&batches.concat(), square) < 1e-10);
            continue;
        }
        assert_mean(&batches, |path| path[cell], |_| mean, "a mean");
        assert_mean(&batches, square, |_| variance, "a variance");
    }
}

#[test]
fn a_distant_condition_moves_the_whole_path() {
    check(&[single(1, 7, -3.0)], UNROTATED, &[0, 1, 2]);
}

#[test]
fn sums_and_several_series() {
    let sums = [
        (0, vec![1.0; 6], 9.0),
        (0, vec![1.0; 2], -1.0),
        single(0, 6, 0.5),
        (2, vec![4.0, 3.0, 2.0, 1.0], 2.0),
        single(1, 1, 2.0),
        single(1, 6, 7.0),
    ];
    check(&sums, UNROTATED, &[0, 1, 2]);
}

#[test]
fn driven_by_one_shock() {
    let sums = [single(2, 1, 1.0), single(2, 2, 1.5), single(2, 7, -4.0)];
    check(&sums, UNROTATED, &[2]);
}

#[test]
fn driven_through_the_lags() {
    let sums = [single(0, 3, 2.0), (0, vec![1.0; 8], 3.0), single(2, 2, 0.0)];
    check(&sums, UNROTATED, &[2]);
}

#[test]
fn driven_by_rotated_shocks() {
    let sums = [single(0, 2, 2.0), single(1, 6, 0.0)];
    let thirds = [[1.0, 2.0, 2.0], [2.0, 1.0, -2.0], [2.0, -2.0, 1.0]];
    check(&sums, thirds.map(|v| v.map(|x| x / 3.0)), &[1]);
    let partly = [[0.6, 0.0, 0.8], [0.0, 1.0, 0.0], [-0.8, 0.0, 0.6]];
    check(&sums, partly, &[0, 1]);
}

#[test]
fn the_distance_is_chi_squared() {
    let (mut draws, mut rng) = ([Toy::new(linear)], Stream::new(2, 0));
    let sums = [single(0, 3, 4.0), single(2, 5, -1.0)];
    let scenario = draws[0].scenario(5, &conditions(&sums));
    let given = forecast(&mut draws, &scenario, &[], 2000, &mut rng).unwrap();
    let (found, paths) = (given.plausibility, given.plausibility.paths as f64);
    // With two degrees of freedom, the tail beyond x is exp(-x / 2).
    let tail = (-0.5 * law(&sums, UNROTATED, &[0, 1, 2]).distance).exp();
    assert!((found.share_as_far - tail).abs() < LIMIT * (tail * (1.0 - tail) / paths).sqrt());
    let half = (-0.5 * found.usual_distance.powi(2)).exp();
    assert!((half - 0.5).abs() < LIMIT * 0.5 / paths.sqrt());
    assert_eq!((found.exact, found.bounds), (2, 0));
}

/// The share within a bound is the forecast's own, whatever else is given.
#[test]
fn the_share_within_bounds_ignores_exact_conditions() {
    let (mut draws, mut rng) = ([Toy::new(linear)], Stream::new(2, 0));
    let still = path(linear, [[0.0; 3]; 2].into_iter());
    let above_median = Condition::on_sum(0, vec![1.0; 2], still[0] + still[3]..=f64::INFINITY);
    let scenario = draws[0].scenario(2, &[exactly(0, 1, 5.0), above_median]);
    let found = forecast(&mut draws, &scenario, &[], 500, &mut rng)
        .unwrap()
        .plausibility;
    assert!((found.share_within_bounds - 0.5).abs() < LIMIT * 0.5 / (found.paths as f64).sqrt());
}

/// Rejection sampling could never reach this bound.
#[test]
fn a_bound_eight_deviations_out() {
    let (mut draws, mut rng) = ([Toy::new(linear)], Stream::new(3, 0));
    let (free, cell) = (law(&[single(0, 1, 0.0)], UNROTATED, &[0]), 3 * 5 + 1);
    let start = exactly(0, 1, 0.0);
    let (mean, sd) = (free.mean[cell], free.covariance[(cell, cell)].sqrt());
    let bound = Condition::at(1, 6, mean + 8.0 * sd..=f64::INFINITY);
    let scenario = draws[0].scenario(HORIZON, &[bound, start]);
    let batch = |_| {
        let given = forecast(&mut draws, &scenario, &[], 25, &mut rng).unwrap();
        assert!(given.effective_paths > 100.0, "{}", given.effective_paths);
        assert_eq!(given.plausibility.share_within_bounds, 0.0);
        // The first value lies 0.56 from its mean, and the bound 8 from what is then expected.
        let kept = given.effective_particles / 8.0;
        assert!(kept > 0.98, "{kept}");
        assert!((given.plausibility.distance - 0.56_f64.hypot(8.0)).abs() < 1e-9);
        paths(&given.forecast)
    };
    let batches: Vec<_> = (0..deep(60)).map(batch).collect();
    // E[Z | Z > 8]
    let shift = 8.121_368_112;
    for other in 3..CELLS {
        let expected = free.mean[other] + shift * free.covariance[(other, cell)] / sd;
        assert_mean(&batches, |path| path[other], |_| expected, "a mean");
    }
}

/// Random conditions that one path meets are never refused, however they overlap, and all hold.
#[test]
fn any_consistent_conditions_hold() {
    let (mut draws, mut rng) = ([Toy::new(linear)], Stream::new(4, 0));
    let mut widths = Tally::default();
    for _ in 0..300 {
        let truth = path(linear, (0..4).map(|_| SD.map(|sd| sd * normal(&mut rng))));
        let value = |path: &[f64], (j, weights, _): &Sum| {
            (0..weights.len())
                .map(|h| weights[h] * path[3 * h + j])
                .sum::<f64>()
        };
        let mut pick = |count: usize| (normal(&mut rng).abs() * 1e6) as usize % count;
        let sum = |_| {
            let weights = (0..1 + pick(4))
                .map(|_| [0.0, 1.0, 1.0, -2.0][pick(4)])
                .collect();
            (pick(2), weights, [0.0, 0.0, 0.8][pick(3)])
        };
        let sums: Vec<Sum> = (0..7).map(sum).collect();
        let around = |sum: &Sum| value(&truth, sum) - sum.2..=value(&truth, sum) + sum.2;
        let condition = |sum: &Sum| Condition::on_sum(sum.0, sum.1.clone(), around(sum));
        let all: Vec<_> = sums.iter().map(condition).collect();
        let scenario = draws[0].scenario(4, &all);
        let given = forecast(&mut draws, &scenario, &[], 1, &mut rng).unwrap();
        for (path, sum) in paths(&given.forecast).iter().zip(sums.iter().cycle()) {
            let miss = (value(path, sum) - value(&truth, sum)).abs();
            assert!(miss <= sum.2 + 1e-9, "{sums:?}");
            widths.add(miss);
        }
    }
    assert!(widths.z(0.0) > LIMIT, "bounds must not act as exact values");
}
