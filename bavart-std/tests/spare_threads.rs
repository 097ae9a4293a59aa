//! A run with more threads than chains ends in every way that one without them does.

use bavart_core::{Error, Kind, Matrix, Model, Schedule, Settings, Stream};
use bavart_std::{Outcome, Runner};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs one hybrid chain, with `on_draw` as its sink. Returns the steps taken and the tree shares.
fn run(
    runner: &Runner,
    on_draw: impl Fn() -> Result<(), Error> + Sync,
) -> (Result<Outcome, Error>, u64, Vec<f64>) {
    let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
    let mut settings = Settings::default();
    (settings.kind, settings.trees.count) = (Kind::Hybrid, 10);
    let model = Model::new(Matrix::by_row(&values, 3).unwrap(), &settings).unwrap();
    let mut chains = [(model.chain(Stream::new(1, 0)).unwrap(), Vec::new())];
    let schedule = Schedule::new(10, 20, 1).unwrap();
    let outcome = runner.run(&mut chains, &schedule, |shares, _, draw| {
        shares.extend(draw.tree_shares());
        on_draw()
    });
    let [(chain, shares)] = chains;
    (outcome, chain.steps(), shares)
}

fn on_one_thread() -> (Result<Outcome, Error>, u64, Vec<f64>) {
    run(&Runner::new(1).unwrap(), || Ok(()))
}

#[test]
fn callers_can_share_a_runner() {
    let (runner, expected) = (Runner::new(4).unwrap(), on_one_thread());
    assert_eq!((expected.0, expected.1), (Ok(Outcome::Finished), 30));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(run(&runner, || Ok(())), expected));
        }
    });
}

#[test]
fn an_error_or_a_cancellation_ends_the_run_at_that_step() {
    let (runner, error) = (Runner::new(4).unwrap(), Error::Numerical("sink"));
    let (outcome, steps, _) = run(&runner, || Err(error));
    assert_eq!((outcome, steps), (Err(error), 11));
    let (outcome, steps, _) = run(&runner, || {
        runner.cancel_handle().cancel();
        Ok(())
    });
    assert_eq!((outcome, steps), (Ok(Outcome::Cancelled), 11));
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_the_runner_usable() {
    let runner = Runner::new(4).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| run(&runner, || panic!("sink")))).is_err());
    assert_eq!(run(&runner, || Ok(())), on_one_thread());
}
