//! The traits that other crates need from the public types.

use bavart_core::*;
use std::fmt::Debug;

/// Names each type, and compiles only if all are `Debug + Send + Sync`.
macro_rules! shareable {
    ($($name:ident),*) => {{
        fn check<T: Debug + Send + Sync>() {}
        $(check::<$name>();)*
        [$(stringify!($name)),*]
    }};
}

#[test]
fn every_exported_type_is_debug_send_and_sync() {
    let checked = shareable!(
        Acceptance,
        Backtest,
        Block,
        Chain,
        ChainState,
        Condition,
        ConditionalForecast,
        Contributions,
        Convergence,
        CutGrid,
        Data,
        Disturbances,
        Draw,
        DrawWeights,
        Equation,
        Error,
        Experiment,
        Fitted,
        Forecast,
        Forest,
        Gamma,
        Gaps,
        Gig,
        History,
        Hold,
        Horseshoe,
        Impulse,
        Instrument,
        Job,
        Kind,
        LinearYardstick,
        Matrix,
        Memory,
        Method,
        Model,
        ModelForecaster,
        Move,
        MoveMix,
        NelsonSiegel,
        Node,
        Normal,
        NormalGamma,
        OriginScores,
        Plausibility,
        PortableKernel,
        Prediction,
        Regression,
        Residuals,
        Responses,
        Restriction,
        Restrictions,
        Sampler,
        Scenario,
        ScenarioError,
        ScenarioPaths,
        Schedule,
        Score,
        Search,
        Sequential,
        Settings,
        ShockProcess,
        Sign,
        Signal,
        SplitIndex,
        Stream,
        Strength,
        Structure,
        Summary,
        Transition,
        Tree,
        TreeSettings,
        TreeSum,
        Trees,
        VarianceShares,
        Volatility,
        VolatilitySettings
    );
    let traits = ["Executor", "Forecaster", "Kernel", "System"];
    let exports = include_str!("../../src/lib.rs").split("\npub use ").skip(1);
    let missed: Vec<&str> = exports
        .filter_map(|export| export.split(';').next())
        .flat_map(|export| export.split(|c: char| !c.is_alphanumeric()))
        .filter(|name| name.starts_with(char::is_uppercase))
        .filter(|name| !checked.contains(name) && !traits.contains(name))
        .collect();
    assert!(missed.is_empty(), "add {missed:?} to the list above");
}

#[test]
fn the_chain_for_bavart_alone_is_the_usual_one() {
    for settings in crate::variants() {
        let model = crate::model(&settings, 30);
        let last_draw = |mut chain: Chain<'_>| {
            (0..20).for_each(|_| chain.step().unwrap());
            chain.draw().clone()
        };
        let alone = model.bavart_chain(Stream::new(1, 0)).map(last_draw).ok();
        let usual = (settings.kind == Kind::Bavart).then(|| model.chain(Stream::new(1, 0)));
        assert_eq!(alone, usual.transpose().unwrap().map(last_draw));
    }
}

#[test]
fn an_error_can_be_boxed_and_recovered() {
    let error = Schedule::new(0, 0, 1).unwrap_err();
    let boxed: Box<dyn core::error::Error + Send + Sync> = error.into();
    assert_eq!(boxed.to_string(), "the number of draws must be at least 1");
    assert_eq!(boxed.downcast_ref(), Some(&error));
}
