//! What is serialised comes back the same, and what breaks a rule does not come back.

use crate::{model, sample, variants};
use bavart_core::{Backtest, Error, Matrix, ModelForecaster, Schedule, Stream};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::fmt::Debug;

fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> T {
    let copy = postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap();
    assert_eq!(&copy, value);
    copy
}

/// Each case is a field, a bad value for it, and a part of the message.
fn refuses<T: Serialize + DeserializeOwned + Debug>(value: &T, cases: &[(&str, Value, &str)]) {
    for (field, bad, message) in cases {
        let mut tree = serde_json::to_value(value).unwrap();
        *tree.pointer_mut(field).expect(field) = bad.clone();
        let error = serde_json::from_value::<T>(tree)
            .expect_err(field)
            .to_string();
        assert!(error.contains(message), "{field}: {error}");
    }
}

/// JSON has no NaN, so it is written over the bytes of a number that `value` holds.
fn refuses_nan<T: Serialize + DeserializeOwned + Debug>(value: &T, field: &str) {
    let tree = serde_json::to_value(value).unwrap();
    let number = tree.pointer(field).and_then(Value::as_f64).expect(field);
    let mut bytes = postcard::to_allocvec(value).unwrap();
    let start = bytes
        .windows(8)
        .position(|bytes| bytes == number.to_le_bytes())
        .unwrap();
    bytes[start..start + 8].copy_from_slice(&f64::NAN.to_le_bytes());
    postcard::from_bytes::<T>(&bytes).expect_err(field);
}

#[test]
fn a_chain_goes_on_from_its_serialised_state() {
    for settings in variants() {
        let model = model(&round_trip(&settings), 40);
        let mut chain = model.chain(Stream::new(1, 0)).unwrap();
        (0..10).try_for_each(|_| chain.step()).unwrap();
        let mut resumed = model.resume(&round_trip(&chain.state().unwrap())).unwrap();
        (0..10)
            .try_for_each(|_| chain.step().and(resumed.step()))
            .unwrap();
        assert_eq!(&round_trip(chain.draw()), resumed.draw(), "{settings:?}");
    }
}

#[test]
fn bad_settings_are_refused() {
    let settings = variants()
        .find(|settings| settings.factors.is_some())
        .unwrap();
    refuses(
        &settings,
        &[
            ("/lags", json!(0), "lags"),
            ("/cuts", json!(65536), "cuts"),
            ("/leaf_shrinkage", json!(0.0), "leaf shrinkage"),
            ("/factors/maturities", json!([3.0, 3.0, 6.0]), "maturities"),
        ],
    );
    refuses(
        &settings.trees,
        &[
            ("/count", json!(0), "number of trees"),
            ("/max_leaves", json!(33), "most leaves"),
            ("/split_base", json!(1.0), "split probability"),
        ],
    );
    refuses(&settings.trees.moves, &[("/grow", json!(0.0), "move")]);
    refuses(
        &settings.volatility,
        &[("/level_sd", json!(-1.0), "prior sd")],
    );
    refuses(
        &round_trip(&Schedule::default()),
        &[
            ("/thin", json!(0), "thinning"),
            ("/draws", json!(usize::MAX), "number of steps"),
        ],
    );
}

#[test]
fn bad_draws_and_states_are_refused() {
    let settings = variants()
        .find(|s| s.kind == bavart_core::Kind::Hybrid)
        .unwrap();
    let model = model(&settings, 40);
    let mut chain = model.chain(Stream::new(1, 0)).unwrap();
    (0..20).try_for_each(|_| chain.step()).unwrap();
    refuses(
        chain.draw(),
        &[
            ("/errors/coefficients", json!([0.0]), "covariance"),
            ("/errors/shocks", json!([]), "number of shocks"),
            ("/errors/shocks/0/persistence", json!(1.5), "shock"),
            ("/errors/shocks/0/degrees_of_freedom", json!(2.0), "shock"),
            ("/forests/0/values", json!([]), "tree sizes"),
            ("/forests/0/splits/0/leaf", json!(1), "tree"),
        ],
    );
    for field in [
        "/coefficients/0",
        "/tree_shares/0",
        "/forests/0/values/0",
        "/errors/coefficients/0",
        "/errors/shocks/0/log_variances/0",
    ] {
        refuses_nan(chain.draw(), field);
    }
    let state = chain.state().unwrap();
    refuses(&state, &[("/streams", json!([]), "chain state")]);
    refuses_nan(&state, "/numbers/0");
}

#[test]
fn bad_scores_are_refused() {
    let (values, schedule) = (
        sample::simulate(24).unwrap(),
        Schedule::new(0, 8, 1).unwrap(),
    );
    let forecaster = ModelForecaster::new(variants().next().unwrap(), schedule, 2, 2).unwrap();
    let backtest = Backtest::new(
        Matrix::by_row(&values, sample::SERIES).unwrap(),
        23,
        &[1],
        1,
    );
    let scores = round_trip(&backtest.unwrap().evaluate(&forecaster, 23).unwrap());
    refuses_nan(&scores, "/scores/0/crps");
    refuses_nan(&scores, "/rhats/0");
}

#[test]
fn draws_and_states_of_another_shape_are_refused() {
    for settings in variants() {
        let (own, longer) = (model(&settings, 40), model(&settings, 41));
        let mut chain = own.chain(Stream::new(1, 0)).unwrap();
        chain.step().unwrap();
        assert!(matches!(
            longer.fitted(chain.draw()),
            Err(Error::Mismatch(_))
        ));
        assert!(matches!(
            longer.resume(&chain.state().unwrap()),
            Err(Error::Mismatch(_))
        ));
    }
}
