//! Whole steps, which run every loop that a kernel compiles again.

use bavart_core::{Forecast, Kernel, Kind, Matrix, Model, Normal, Settings, Stream};
use bavart_std::kernels;

#[test]
fn kernels_give_the_same_draws_and_forecasts() {
    let (rng, normal) = (&mut Stream::new(6, 0), Normal::new(0.0, 1.0).unwrap());
    let values: Vec<f64> = (0..12 * 159).map(|_| normal.sample(rng)).collect();
    let each_kind = Kind::ALL.iter().map(|&kind| (kind, 1, 0));
    // Nine lags give the hybrid too many coefficients for one block.
    let others = [(Kind::Hybrid, 9, 0), (Kind::Bavart, 1, 10)];
    for case in each_kind.chain(others) {
        let mut settings = Settings::default();
        (settings.kind, settings.lags, settings.joint_every) = case;
        settings.trees.count = 5;
        let results = |kernel: &'static dyn Kernel| {
            let model = Model::new(Matrix::by_row(&values, 12).unwrap(), &settings).unwrap();
            let model = model.with_kernel(kernel);
            let mut chain = model.chain(Stream::new(1, 0)).unwrap();
            (0..30).for_each(|_| chain.step().unwrap());
            let mut forecast = Forecast::new(model.history(), 3).unwrap();
            let fitted = &mut model.fitted(chain.draw()).unwrap();
            forecast.add(fitted, 70, &mut Stream::new(1, 1)).unwrap();
            let paths: Vec<f64> = forecast.paths_of(11).flatten().copied().collect();
            (chain.draw().clone(), paths)
        };
        let portable = results(&bavart_core::PortableKernel);
        for kernel in kernels() {
            assert!(results(kernel) == portable, "{kernel:?}: {case:?}");
        }
    }
}
