//! One workload for every target, reduced to a digest per model.

use crate::Failure;
use crate::sample::{SERIES, simulate};
use alloc::vec;
use bavart_core::{
    Backtest, Data, Experiment, Forecast, Gaps, Impulse, Kernel, Kind, Matrix, Method, Model,
    ModelForecaster, NelsonSiegel, Responses, Sampler, Schedule, Settings, Stream,
};
use core::fmt::{self, Write};

/// More than one block of 64 rows, and not a whole number of them.
const ROWS: usize = 77;

/// FNV-1a over the `Debug` text of the results. That text reaches private fields, and tells any
/// two finite numbers apart.
struct Digest(u64);

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        Ok(())
    }
}

/// Prints one line per model. Every target and kernel must print the same.
pub fn print(kernel: &'static dyn Kernel, out: &mut dyn Write) -> Result<(), Failure> {
    let mut line = |name: &dyn fmt::Debug, settings: &Settings| {
        let mut digest = Digest(0xcbf2_9ce4_8422_2325);
        // The board's RAM holds joint moves only for the backtest's few rows.
        if settings.joint_every == 0 {
            fit(settings, &Gaps::new(), kernel, &mut digest)?;
            if settings.kind.fills_gaps() && settings.factors.is_none() {
                fit(settings, &gaps()?, kernel, &mut digest)?;
            }
        }
        backtest(settings, kernel, &mut digest)?;
        Ok::<_, Failure>(writeln!(out, "{:016x} {name:?}", digest.0)?)
    };
    let mut base = Settings::default();
    base.trees.count = 10;
    let variant = |change: &dyn Fn(&mut Settings)| {
        let mut settings = base.clone();
        change(&mut settings);
        settings
    };
    for kind in Kind::ALL {
        line(kind, &variant(&|s| s.kind = *kind))?;
    }
    let curve = NelsonSiegel::new(vec![3.0, 24.0, 120.0], NelsonSiegel::DECAY)?;
    for (name, settings) in [
        ("Student-t", variant(&|s| s.volatility.student_t = true)),
        ("constant", variant(&|s| s.volatility.stochastic = false)),
        ("sparse", variant(&|s| s.trees.sparse = true)),
        ("paper", variant(&|s| s.sampler = Sampler::Paper)),
        ("joint", variant(&|s| s.joint_every = 3)),
        ("factors", variant(&|s| s.factors = Some(curve.clone()))),
    ] {
        line(&format_args!("Bavart, {name}"), &settings)?;
    }
    Ok(())
}

/// A late start, a ragged end, and a stretch that is known only by its quarters.
fn gaps() -> Result<Gaps, Failure> {
    let mut gaps = Gaps::new();
    for row in (0..3).chain(60..ROWS) {
        gaps.mark(row, 1)?;
    }
    for first in (59..ROWS - 6).step_by(3) {
        gaps.constrain(1, first, &[1.0, 2.0, 3.0, 2.0, 1.0], 0.5)?;
    }
    Ok(gaps)
}

/// Draws, forecasts and both kinds of impulse response, with an exogenous regressor.
fn fit(
    settings: &Settings,
    gaps: &Gaps,
    kernel: &'static dyn Kernel,
    out: &mut Digest,
) -> Result<(), Failure> {
    let (values, season) = (simulate(ROWS)?, [0.0, 1.0, 0.5, -1.0]);
    let exogenous: [f64; ROWS] = core::array::from_fn(|row| season[row % 4]);
    let data = Data::with_exogenous(
        Matrix::by_row(&values, SERIES)?,
        Matrix::by_row(&exogenous, 1)?,
    )?;
    let model = Model::new(data.with_gaps(gaps), settings)?.with_kernel(kernel);
    let mut forecast = Forecast::with_exogenous(model.history(), season.len(), &season)?;
    let (mut rng, mut experiment) = (Stream::new(3, 1), Experiment::new(3));
    experiment.histories = Some(ROWS - 10..ROWS);
    let mut chain = model.chain(Stream::new(3, 0))?;
    chain.run(&Schedule::new(12, 2, 4)?, |draw| {
        write!(out, "{draw:?}")?;
        let mut fitted = model.fitted(draw)?;
        forecast.add(&mut fitted, 10, &mut rng)?;
        for method in [Method::Paper, Method::Koop { simulations: 40 }] {
            experiment.method = method;
            let impulses = [Impulse::new(0, -2.0)];
            let responses = Responses::simulate(&mut fitted, &experiment, &impulses, &mut rng)?;
            write!(out, "{responses:?}")?;
        }
        Ok::<_, Failure>(())
    })?;
    Ok(write!(out, "{forecast:?}{:?}", chain.state()?)?)
}

/// Scores and convergence diagnostics at one origin.
fn backtest(
    settings: &Settings,
    kernel: &'static dyn Kernel,
    out: &mut Digest,
) -> Result<(), Failure> {
    let (values, origin) = (simulate(32)?, 30);
    let backtest = Backtest::new(Matrix::by_row(&values, SERIES)?, origin, &[1, 2], 4)?;
    let forecaster = ModelForecaster::new(settings.clone(), Schedule::new(0, 6, 1)?, 2, 2)?;
    let scores = backtest.evaluate(&forecaster.with_kernel(kernel), origin)?;
    Ok(write!(out, "{scores:?}")?)
}
