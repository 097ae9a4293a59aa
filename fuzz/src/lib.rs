//! What the `fit` and `model` targets do with a model.

use bavart_core::{Chain, Draw, Error, Experiment, Forecast, Impulse, Model, Responses, Stream};

/// Runs a few steps, and uses the last draw.
pub fn step_and_use(chain: &mut Chain<'_>) -> Result<(), Error> {
    (0..5).try_for_each(|_| chain.step())?;
    use_draw(chain.model(), chain.draw())
}

/// Forecasts and traces a shock. Whatever is not an error must be finite.
pub fn use_draw(model: &Model, draw: &Draw) -> Result<(), Error> {
    let (history, mut fitted, mut rng) = (model.history(), model.fitted(draw)?, Stream::new(0, 0));
    assert!(fitted.next_mean()?.iter().all(|mean| mean.is_finite()));
    let mut forecast = Forecast::with_exogenous(history, 3, &vec![1.0; 3 * history.exogenous()])?;
    forecast.add(&mut fitted, 3, &mut rng)?;
    let responses = Responses::simulate(
        &mut fitted,
        &Experiment::new(2),
        &[Impulse::new(0, 1.0)],
        &mut rng,
    )?;
    for output in 0..history.outputs() {
        let summary = forecast.summary(output, 3)?;
        assert!(summary.mean().is_finite() && summary.sd().is_finite());
        assert!(
            responses
                .path(0, output)
                .iter()
                .all(|value| value.is_finite())
        );
    }
    Ok(())
}
