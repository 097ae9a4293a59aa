//! Takes all randomness from the caller's generator, and streams the draws to the caller's sink.

mod sample;

use bavart_core::rand_core::SeedableRng;
use bavart_core::{Forecast, Matrix, Model, Schedule, Settings, Stream};
use rand_chacha::ChaCha20Rng;
use std::error::Error;
use std::io::{Write, stdout};

fn main() -> Result<(), Box<dyn Error>> {
    let values = sample::simulate(200)?;
    let model = Model::new(
        Matrix::by_row(&values, sample::SERIES)?,
        &Settings::default(),
    )?;

    // Any `rand_core::Rng` will do. A chain takes a key from it, so that the chain can be saved
    // and its equations can run on threads. Forecasts draw from it directly.
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    let mut chain = model.chain(Stream::from_rng(&mut rng))?;
    let mut forecast = Forecast::new(model.history(), 1)?;

    // The sink may fail with any error that `bavart_core::Error` converts into.
    let mut sink = stdout().lock();
    writeln!(sink, "persistence,innovation_sd")?;
    chain.run(&Schedule::new(500, 10, 50)?, |draw| {
        let shock = &draw.disturbances().shocks()[0];
        writeln!(sink, "{:.3},{:.3}", shock.persistence, shock.innovation_sd)?;
        forecast.add(&mut model.fitted(draw)?, 100, &mut rng)?;
        Ok::<_, Box<dyn Error>>(())
    })?;
    eprintln!("next value: {:.2}", forecast.summary(0, 1)?.mean());
    Ok(())
}
