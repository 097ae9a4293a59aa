//! A saved model's chains wake in the state in which they were saved. No step is compared, so
//! this holds for any sampler.

use bavart_core::{ChainState, Draw};
use bavart_io::{FitOptions, ModelFile, Posterior, Run};
use serde_json::Value;

use crate::fixtures::{EXPORTED, VERSION_2, directory, version_1};

/// Whether the numbers agree up to rounding, and all else exactly.
fn is_close(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| is_close(a, b))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_close(a, b))
        }
        _ if a.is_f64() && b.is_f64() => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-12,
        _ => a == b,
    }
}

/// A draw's parameters. The moves that led to it are no part of a state.
fn parameters(draw: &Draw, name: &str) -> Value {
    let mut fields = serde_json::to_value(draw).unwrap();
    fields
        .as_object_mut()
        .unwrap()
        .remove("acceptance")
        .unwrap();
    if name == "tvp" {
        // Nor are the paths of the three coefficients, which each step draws afresh.
        for equation in fields["coefficients"].as_array_mut().unwrap().chunks_mut(6) {
            equation[..3].fill(Value::Null);
        }
    }
    fields
}

/// A draw leaves out the shrinkage scales and the streams, which must be carried too. A later
/// sampler may carry more, after them.
fn assert_carries(woken: &ChainState, saved: &ChainState, name: &str) {
    let [woken, saved] = [woken, saved].map(|state| serde_json::to_value(state).unwrap());
    assert_eq!(woken["steps"], saved["steps"], "{name}");
    for field in ["streams", "forests", "numbers"] {
        let [woken, saved] = [&woken, &saved].map(|state| state[field].as_array().unwrap());
        assert!(woken.starts_with(saved), "{name}: {field}");
    }
}

#[test]
fn each_chain_wakes_at_its_last_draw() {
    for name in version_1().chain(VERSION_2) {
        let file = ModelFile::open(directory().join(format!("{name}.bavart"))).unwrap();
        let model = file.specification().model().unwrap();
        for (number, saved) in file.states().map(Result::unwrap).enumerate() {
            let mut chain = model.resume(&saved).unwrap();
            let last = file.draws(number).last().unwrap().unwrap();
            let (woken, last) = (parameters(chain.draw(), name), parameters(&last, name));
            assert!(is_close(&woken, &last), "{name}:\n{woken}\n{last}");
            assert_carries(&chain.state().unwrap(), &saved, name);
            chain.step().unwrap();
            assert!(!is_close(&parameters(chain.draw(), name), &last), "{name}");
        }
    }
}

#[test]
fn version_1_files_open_whole_and_resume() {
    let (scratch, mut options) = (tempfile::tempdir().unwrap(), FitOptions::default());
    options.draws = Some(4);
    for name in EXPORTED {
        let [saved, exported] =
            ["bavart", "csv"].map(|end| directory().join(format!("{name}.{end}")));
        let resumed =
            Posterior::resume(saved, &options, scratch.path().join(name), &Run::default());
        let draws = resumed.unwrap().draws().unwrap();
        let mut reader = csv::Reader::from_path(exported).unwrap();
        let headings = reader.headers().unwrap().clone();
        let rows: Vec<Vec<f64>> = reader.deserialize().map(Result::unwrap).collect();
        assert!(!rows.is_empty() && draws.rows().len() == 4, "{name}");
        for (row, values) in rows.iter().enumerate() {
            for (heading, old) in headings.iter().zip(values) {
                let new = draws.cell(row, heading).unwrap().number().unwrap();
                assert!((old - new).abs() < 1e-12, "{name} {heading}");
            }
        }
    }
}
