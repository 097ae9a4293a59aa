//! A posterior that is fitted on a desktop and kept in flash, as one postcard message per draw.

use crate::Failure;
use crate::example::HORIZON;
use alloc::vec::Vec;
use bavart_core::{Draw, Forecast, Model, Schedule, Stream};

/// Fits the model. Flash holds few draws, so they are taken far apart.
pub fn fit(model: &Model) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let mut chain = model.chain(Stream::new(2, 0))?;
    chain.run(&Schedule::new(1000, 10, 100)?, |draw| {
        bytes.extend(postcard::to_allocvec(draw)?);
        Ok::<_, Failure>(())
    })?;
    Ok(bytes)
}

/// Forecasts from the stored draws, with one of them in RAM at a time. `model` must have the
/// data and the settings that they were fitted with.
pub fn forecast(model: &Model, mut bytes: &[u8]) -> Result<Forecast, Failure> {
    let mut forecast = Forecast::new(model.history(), HORIZON)?;
    let mut rng = Stream::new(2, 1);
    while !bytes.is_empty() {
        let draw: Draw;
        (draw, bytes) = postcard::take_from_bytes(bytes)?;
        forecast.add(&mut model.fitted(&draw)?, 16, &mut rng)?;
    }
    Ok(forecast)
}
