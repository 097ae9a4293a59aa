//! Short fits, and checks on their draws.

use crate::tally::LIMIT;
use bavart_core::{
    Draw, Forecast, Kind, Matrix, Model, Node, Normal, Schedule, Settings, Stream, Summary, System,
    Tree,
};

pub fn normal(rng: &mut Stream) -> f64 {
    Normal::new(0.0, 1.0).unwrap().sample(rng)
}

pub fn normals(count: usize, seed: u64) -> Vec<f64> {
    let rng = &mut Stream::new(seed, 0);
    (0..count).map(|_| normal(rng)).collect()
}

/// The defaults, with 50 trees.
pub fn settings(kind: Kind) -> Settings {
    let mut settings = Settings::default();
    (settings.kind, settings.trees.count) = (kind, 50);
    settings
}

pub fn matrix(values: &[f64], columns: usize) -> Matrix<'_> {
    Matrix::by_row(values, columns).unwrap()
}

pub fn model(values: &[f64], columns: usize, settings: &Settings) -> Model {
    Model::new(matrix(values, columns), settings).unwrap()
}

/// `count` draws, every second step after a burn-in of `2 count`.
pub fn draws(model: &Model, count: usize) -> Vec<Draw> {
    let mut draws = Vec::new();
    let keep = |draw: &Draw| {
        draws.push(draw.clone());
        Ok::<(), bavart_core::Error>(())
    };
    let mut chain = model.chain(Stream::new(1, 0)).unwrap();
    chain
        .run(&Schedule::new(2 * count, count, 2).unwrap(), keep)
        .unwrap();
    draws
}

/// Four paths from each draw.
pub fn forecast(model: &Model, draws: &[Draw], horizon: usize) -> Forecast {
    let (mut forecast, rng) = (
        Forecast::new(model.history(), horizon).unwrap(),
        &mut Stream::new(2, 0),
    );
    for draw in draws {
        forecast
            .add(&mut model.fitted(draw).unwrap(), 4, rng)
            .unwrap();
    }
    forecast
}

/// The conditional means at one row of predictors.
pub fn means_at(system: &mut dyn System, predictors: &[f64], state: &[f64]) -> Vec<f64> {
    let mut means = vec![0.0; system.history().series()];
    system.means(matrix(predictors, predictors.len()), state, &mut means);
    means
}

/// The leaf that `predictors` reach, found as an auditor would.
pub fn descend(tree: Tree<'_>, predictors: &[f64]) -> f64 {
    match tree.root() {
        Node::Leaf(value) => value,
        Node::Split {
            predictor,
            threshold,
            left,
            right,
        } => descend(
            if predictors[predictor] <= threshold {
                left
            } else {
                right
            },
            predictors,
        ),
    }
}

/// Each `truth[i]` lies within the posterior of `sample[..][i]`, whose sd is below `sharpness`.
pub fn assert_recovers(what: &str, sample: &[Vec<f64>], truth: &[f64], sharpness: f64) {
    let [mut largest_z, mut largest_sd, mut largest_error] = [0.0f64; 3];
    for (i, truth) in truth.iter().enumerate() {
        let posterior = Summary::new(sample.iter().map(|draw| draw[i]).collect()).unwrap();
        let (error, sd) = ((posterior.mean() - truth).abs(), posterior.sd());
        assert!(
            error <= LIMIT * sd && sd < sharpness,
            "{what} {i}: {} (sd {sd}) for {truth}",
            posterior.mean()
        );
        (largest_z, largest_sd) = (largest_z.max(error / sd), largest_sd.max(sd));
        largest_error = largest_error.max(error);
    }
    println!("{what}: largest error {largest_error:.3}, |z| {largest_z:.1}, sd {largest_sd:.3}");
}

pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.len() == expected.len()
        && found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close, "found {found:?}, expected {expected:?}");
}
