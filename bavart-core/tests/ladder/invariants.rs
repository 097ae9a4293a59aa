//! What must hold exactly, up to rounding, for every draw.

use crate::fits::{
    assert_close, descend, draws, forecast, matrix, means_at, model, normals, settings,
};
use crate::known::{self, lags};
use crate::tally::deep;
use bavart_core::{CutGrid, Forest, Kind, Node, SplitIndex, Stream, Tree, TreeSettings};

#[test]
fn forecasts_follow_a_shift_and_a_scaling() {
    // The first series is rounded, so that values fall on cuts; the last is a level.
    let mut values = known::simulate(known::threshold, 80, 3);
    for t in 1..80 {
        (values[3 * t], values[3 * t + 2]) = (
            (4.0 * values[3 * t]).round(),
            values[3 * t + 2] + values[3 * t - 1],
        );
    }
    let (shifts, scales) = ([-40.0, 3e-8, 1e9], [0.3, 1e-8, 1e8]);
    let moved: Vec<f64> = values
        .iter()
        .enumerate()
        .map(|(i, y)| shifts[i % 3] + scales[i % 3] * y)
        .collect();
    for &kind in Kind::ALL {
        let [mut original, mut moved] = [&values, &moved].map(|values| {
            let model = model(values, 3, &settings(kind));
            forecast(&model, &draws(&model, 5), 3)
        });
        for j in 0..3 {
            for (original, moved) in original.paths_mut(j).zip(moved.paths_mut(j)) {
                moved
                    .iter_mut()
                    .for_each(|y| *y = (*y - shifts[j]) / scales[j]);
                assert_close(moved, original, 1e-6);
            }
        }
    }
}

/// The number of leaves. Each must hold one of `rows`.
fn count_leaves(tree: Tree<'_>, rows: Vec<&[f64]>) -> usize {
    assert!(!rows.is_empty(), "an empty leaf");
    let Node::Split {
        predictor,
        threshold,
        left,
        right,
    } = tree.root()
    else {
        return 1;
    };
    let (below, above) = rows.iter().partition(|row| row[predictor] <= threshold);
    count_leaves(left, below) + count_leaves(right, above)
}

#[test]
fn trees_stay_valid_and_their_running_fit_does_not_drift() {
    let (x, noise) = (normals(3 * 130, 6), normals(130, 7));
    let predictors = matrix(&x, 3);
    let index = SplitIndex::new(predictors, CutGrid::even(predictors, 100).unwrap()).unwrap();
    let response: Vec<f64> = x
        .chunks(3)
        .map(|row| (3.0 * row[0]).sin() + row[1] * row[2])
        .collect();
    let precision: Vec<f64> = noise.iter().map(|z| (5.0 + 3.0 * z).exp()).collect();
    for max_leaves in [2, 5, 32] {
        let mut settings = TreeSettings::default();
        (settings.count, settings.max_leaves) = (2, max_leaves);
        (settings.split_base, settings.split_power) = (0.5, 0.0);
        let (mut forest, rng) = (
            Forest::new(&index, &settings, 0.5).unwrap(),
            &mut Stream::new(22, 0),
        );
        let (mut largest, mut predicted) = (0, [0.0; 130]);
        for _ in 0..deep(500) {
            (0..100).for_each(|_| forest.sweep(&index, &response, &precision, rng).unwrap());
            let trees = forest.trees().unwrap();
            let each = || trees.iter(index.grid()).unwrap();
            largest = each()
                .map(|tree| count_leaves(tree, x.chunks(3).collect()))
                .fold(largest, usize::max);
            let sums: Vec<f64> = x
                .chunks(3)
                .map(|row| each().map(|tree| descend(tree, row)).sum())
                .collect();
            assert_close(forest.fit(), &sums, 1e-10);
            trees
                .predict(index.grid(), predictors, &mut predicted)
                .unwrap();
            assert_close(&predicted, &sums, 1e-13);
        }
        assert_eq!(largest, max_leaves);
    }
}

#[test]
fn a_draws_leaves_add_up_to_its_prediction() {
    let values: Vec<f64> = known::simulate(known::threshold, 100, 4)
        .iter()
        .map(|y| 100.0 + 7.0 * y)
        .collect();
    let model = model(&values, 3, &settings(Kind::Bavart));
    for draw in draws(&model, 20) {
        let mut fitted = model.fitted(&draw).unwrap();
        let first = || values[6..].iter().step_by(3).copied();
        let midrange = 0.5 * (first().fold(f64::MAX, f64::min) + first().fold(f64::MIN, f64::max));
        assert_close(&[fitted.baseline(0).unwrap()], &[midrange], 1e-11);
        for rows in 2..=100 {
            let x = lags(&values[..3 * rows]);
            let sum = |j| {
                fitted.baseline(j).unwrap()
                    + fitted
                        .trees(j)
                        .unwrap()
                        .map(|tree| descend(tree, &x))
                        .sum::<f64>()
            };
            let sums = [0, 1, 2].map(sum);
            let means = if rows == 100 {
                fitted.next_mean().unwrap()
            } else {
                means_at(&mut fitted, &x, &[])
            };
            assert_close(&means, &sums, 1e-11);
        }
    }
}

#[test]
fn a_resumed_chain_equals_one_run() {
    let values = known::simulate(known::threshold, 70, 5);
    for (kind, options) in Kind::ALL
        .iter()
        .copied()
        .flat_map(|kind| [(kind, false), (kind, true)])
    {
        let mut settings = settings(kind);
        (settings.trees.sparse, settings.volatility.student_t) = (options, options);
        let model = model(&values, 3, &settings);
        let (mut whole, mut resumed) = (
            model.chain(Stream::new(8, 0)).unwrap(),
            model.chain(Stream::new(8, 0)).unwrap(),
        );
        for step in 0..60 {
            if step % 7 == 0 {
                resumed = model.resume(&resumed.state().unwrap()).unwrap();
            }
            whole.step().unwrap();
            resumed.step().unwrap();
            assert!(whole.draw() == resumed.draw(), "{kind:?} at step {step}");
        }
    }
}
