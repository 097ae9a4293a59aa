//! A damaged draw or chain state gives an error or finite results: never a panic or a hang.

use crate::{model, variants};
use bavart_core::rand_core::Rng;
use bavart_core::{
    Chain, ChainState, Draw, Error, Experiment, Forecast, Impulse, Method, Model, Node, Responses,
    Stream, Tree,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

/// Valid numbers that the arithmetic may not survive.
const EXTREMES: [f64; 8] = [0.0, -1.0, 5e-324, 1e-200, 800.0, -800.0, 1e200, -f64::MAX];

fn pointers_to_floats(value: &Value, pointer: String, found: &mut Vec<String>) {
    let mut descend = |key: &dyn std::fmt::Display, child| {
        pointers_to_floats(child, format!("{pointer}/{key}"), found);
    };
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, item)| descend(&i, item)),
        Value::Object(fields) => fields.iter().for_each(|(key, field)| descend(key, field)),
        _ if value.is_f64() => found.push(pointer),
        _ => {}
    }
}

/// The damaged copies that still deserialise: with a few bytes changed, and with each number in
/// turn made extreme.
fn damaged<T: Serialize + DeserializeOwned>(value: &T, rng: &mut Stream) -> Vec<T> {
    let (bytes, mut copies) = (postcard::to_allocvec(value).unwrap(), Vec::new());
    for _ in 0..400 {
        let mut bytes = bytes.clone();
        for _ in 0..=rng.next_u32() % 3 {
            let at = rng.next_u32() as usize % bytes.len();
            bytes[at] = [bytes[at] ^ 1, rng.next_u32() as u8][rng.next_u32() as usize % 2];
        }
        copies.extend(postcard::from_bytes(&bytes));
    }
    let (mut tree, mut pointers) = (serde_json::to_value(value).unwrap(), Vec::new());
    pointers_to_floats(&tree, String::new(), &mut pointers);
    for pointer in &pointers {
        let sound = tree.pointer(pointer).unwrap().clone();
        for extreme in EXTREMES {
            *tree.pointer_mut(pointer).unwrap() = extreme.into();
            copies.extend(T::deserialize(&tree));
        }
        *tree.pointer_mut(pointer).unwrap() = sound;
    }
    copies
}

fn assert_finite(values: &[f64], what: &str) {
    assert!(values.iter().all(|x| x.is_finite()), "{what}: {values:?}");
}

fn walk(tree: Tree<'_>) {
    match tree.root() {
        Node::Leaf(value) => assert_finite(&[value], "a leaf"),
        Node::Split { left, right, .. } => [left, right].into_iter().for_each(walk),
    }
}

fn use_draw(model: &Model, draw: &Draw) -> Result<(), Error> {
    let (mut fitted, mut rng) = (model.fitted(draw)?, Stream::new(1, 1));
    for equation in 0..draw.forests().len() {
        fitted.trees(equation)?.for_each(walk);
    }
    assert_finite(&fitted.next_mean()?, "the next mean");
    let mut forecast = Forecast::with_densities(model.history(), 2)?;
    forecast.add(&mut fitted, 2, &mut rng)?;
    forecast
        .paths_mut(0)
        .for_each(|path| assert_finite(path, "a path"));
    let mut experiment = Experiment::new(2);
    experiment.method = Method::Koop { simulations: 2 };
    let responses =
        Responses::simulate(&mut fitted, &experiment, &[Impulse::new(0, 1.0)], &mut rng)?;
    assert_finite(responses.path(0, 2), "a response");
    Ok(())
}

fn use_state(model: &Model, state: &ChainState) -> Result<(), Error> {
    let mut chain = model.resume(state)?;
    (0..3).try_for_each(|_| chain.step())?;
    use_draw(model, chain.draw())
}

fn survives<T: Serialize + DeserializeOwned>(
    save: impl Fn(&mut Chain<'_>) -> T,
    put_to_use: impl Fn(&Model, &T) -> Result<(), Error>,
) {
    let mut rng = Stream::new(5, 0);
    for settings in variants() {
        let model = model(&settings, 14);
        let mut chain = model.chain(Stream::new(1, 0)).unwrap();
        (0..20).try_for_each(|_| chain.step()).unwrap();
        let copies = damaged(&save(&mut chain), &mut rng);
        let usable = copies
            .iter()
            .filter(|copy| put_to_use(&model, copy).is_ok());
        assert!(
            usable.count() > 0,
            "no copy got as far as a result: {settings:?}"
        );
    }
}

#[test]
fn damaged_draws_are_survived() {
    survives(|chain| chain.draw().clone(), use_draw);
}

#[test]
fn damaged_chain_states_are_survived() {
    survives(|chain| chain.state().unwrap(), use_state);
}
