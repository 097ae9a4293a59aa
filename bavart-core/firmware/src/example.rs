//! A BAVART with 3 series, 2 lags, 120 periods and 50 trees.

use crate::Failure;
use crate::sample::{SERIES, simulate};
use bavart_core::{Error, Forecast, Matrix, Memory, Model, Schedule, Settings, Stream};
use core::fmt::Write;

/// The modelled periods and their lags.
const ROWS: usize = 122;
pub(crate) const HORIZON: usize = 4;

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.trees.count = 50;
    settings
}

/// What the model and a chain will take from the heap.
pub fn memory() -> Memory {
    settings().memory(ROWS, SERIES, 0)
}

/// The model, bound to its data.
pub fn model() -> Result<Model, Error> {
    Model::new(Matrix::by_row(&simulate(ROWS)?, SERIES)?, &settings())
}

/// Fits the model, with a chain short enough for an emulator. Each draw adds two paths to the
/// forecast, and the next draw overwrites it.
pub fn fit_and_forecast(model: &Model) -> Result<Forecast, Error> {
    let mut forecast = Forecast::new(model.history(), HORIZON)?;
    let mut rng = Stream::new(1, 1);
    let mut chain = model.bavart_chain(Stream::new(1, 0))?;
    chain.run(&Schedule::new(64, 64, 1)?, |draw| {
        forecast.add(&mut model.fitted(draw)?, 2, &mut rng)
    })?;
    Ok(forecast)
}

/// Prints each series' mean and 90% interval at the last horizon, with all their digits.
pub fn print(label: &str, forecast: &Forecast, out: &mut dyn Write) -> Result<(), Failure> {
    for series in 0..SERIES {
        let summary = forecast.summary(series, HORIZON)?;
        let (mean, [low, high]) = (summary.mean(), [0.05, 0.95].map(|p| summary.quantile(p)));
        writeln!(out, "{label}, series {series}: {mean} ({low} to {high})")?;
    }
    Ok(())
}
