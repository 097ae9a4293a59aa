//! Fits a BAVART to a slice, and forecasts.

mod sample;

use bavart_core::{Error, Forecast, Matrix, Model, Schedule, Settings, Stream};

fn main() -> Result<(), Error> {
    // Row after row, oldest first.
    let values: Vec<f64> = sample::simulate(200)?;
    let model = Model::new(
        Matrix::by_row(&values, sample::SERIES)?,
        &Settings::default(),
    )?;

    let mut forecast = Forecast::new(model.history(), 12)?;
    let mut rng = Stream::new(1, 1);
    let mut chain = model.chain(Stream::new(1, 0))?;
    chain.run(&Schedule::new(500, 500, 1)?, |draw| {
        forecast.add(&mut model.fitted(draw)?, 4, &mut rng)
    })?;

    for series in 0..sample::SERIES {
        for horizon in [1, 12] {
            let summary = forecast.summary(series, horizon)?;
            let [low, median, high] = [0.05, 0.5, 0.95].map(|p| summary.quantile(p));
            println!(
                "series {series}, horizon {horizon:2}: {median:5.2} ({low:5.2} to {high:5.2})"
            );
        }
    }
    Ok(())
}
