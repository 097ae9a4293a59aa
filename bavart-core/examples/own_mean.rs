//! The caller's own conditional mean, a random walk, in a forecast and in a backtest against BAVART.

mod sample;

use bavart_core::{
    Backtest, Disturbances, Error, Forecast, Forecaster, History, Matrix, ModelForecaster,
    Prediction, Schedule, Settings, ShockProcess, Stream, System,
};

/// One draw of the model. With estimated parameters there would be one per posterior draw.
struct RandomWalk {
    history: History,
    errors: Disturbances,
}

impl System for RandomWalk {
    fn history(&self) -> &History {
        &self.history
    }

    fn disturbances(&self) -> &Disturbances {
        &self.errors
    }

    fn means(&mut self, predictors: Matrix<'_>, _states: &[f64], means: &mut [f64]) {
        // Predictor j is the first lag of series j.
        for (path, means) in means.chunks_mut(self.history.series()).enumerate() {
            for (j, mean) in means.iter_mut().enumerate() {
                *mean = predictors.get(path, j);
            }
        }
    }
}

struct RandomWalkForecaster;

impl Forecaster for RandomWalkForecaster {
    fn predict(
        &self,
        data: Matrix<'_>,
        horizon: usize,
        mut rng: Stream,
    ) -> Result<Prediction, Error> {
        let (rows, m) = (data.rows(), data.columns());
        let shocks = (0..m).map(|j| {
            let squares = (1..rows).map(|t| (data.get(t, j) - data.get(t - 1, j)).powi(2));
            ShockProcess::constant((squares.sum::<f64>() / (rows - 1) as f64).ln())
        });
        let mut walk = RandomWalk {
            history: History::new(data, 1)?,
            errors: Disturbances::new(vec![0.0; m * (m - 1) / 2], shocks.collect())?,
        };
        let mut forecast = Forecast::with_densities(&walk.history, horizon)?;
        forecast.add(&mut walk, 1000, &mut rng)?;
        Ok(forecast.into())
    }
}

fn main() -> Result<(), Error> {
    let values = sample::simulate(200)?;
    let backtest = Backtest::new(Matrix::by_row(&values, sample::SERIES)?, 188, &[1], 1)?;
    let bavart = ModelForecaster::new(Settings::default(), Schedule::new(150, 150, 1)?, 1, 8)?;
    let rivals: [(&str, &dyn Forecaster); 2] =
        [("random walk", &RandomWalkForecaster), ("BAVART", &bavart)];
    for (name, forecaster) in rivals {
        let mut crps = [0.0; sample::SERIES];
        for origin in backtest.origins() {
            for score in backtest.evaluate(forecaster, origin)?.scores {
                crps[score.series] += score.crps / backtest.origins().len() as f64;
            }
        }
        println!("mean CRPS by series, {name}: {crps:.3?}");
    }
    Ok(())
}
