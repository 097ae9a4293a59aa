//! Each Gibbs block and each model at M = 7, P = 2, T = 700.

use bavart_benches::Problem;
use bavart_core::{Forecast, Kernel, Kind, PortableKernel, Stream, Volatility, VolatilitySettings};
use criterion::Criterion;

const WARM_UP: usize = 200;

fn blocks(criterion: &mut Criterion, problem: &Problem) {
    let (response, precision, mut rng) = (
        &problem.responses[0],
        &problem.precisions[0],
        Stream::new(1, 0),
    );
    let kernels: [(&str, &'static dyn Kernel); 2] = [
        ("portable", &PortableKernel),
        ("fastest", bavart_std::fastest_kernel()),
    ];
    for (name, kernel) in kernels {
        let (index, forest) = problem.forest().unwrap();
        let mut forest = forest.with_kernel(kernel);
        criterion.bench_function(&format!("sweep/{name}"), |bencher| {
            bencher.iter(|| forest.sweep(&index, response, precision, &mut rng).unwrap());
        });
        let mut volatility = Volatility::new(response.len(), &VolatilitySettings::default())
            .unwrap()
            .with_kernel(kernel);
        criterion.bench_function(&format!("volatility/{name}"), |bencher| {
            bencher.iter(|| volatility.update(response, &mut rng).unwrap());
        });
    }
}

fn models(criterion: &mut Criterion, problem: &Problem) {
    for &kind in Kind::ALL {
        let model = problem.model(kind).unwrap();
        let (mut chain, mut rng) = (model.chain(Stream::new(1, 0)).unwrap(), Stream::new(1, 1));
        (0..WARM_UP).for_each(|_| chain.step().unwrap());
        criterion.bench_function(&format!("step/{kind:?}"), |bencher| {
            bencher.iter(|| chain.step().unwrap())
        });
        let mut fitted = model.fitted(chain.draw()).unwrap();
        criterion.bench_function(&format!("64 paths of 12/{kind:?}"), |bencher| {
            bencher.iter(|| {
                Forecast::new(model.history(), 12)
                    .unwrap()
                    .add(&mut fitted, 64, &mut rng)
                    .unwrap()
            });
        });
    }
}

fn main() {
    let (mut criterion, problem) = (
        Criterion::default().configure_from_args(),
        Problem::new(700, 7, 2).unwrap(),
    );
    blocks(&mut criterion, &problem);
    models(&mut criterion, &problem);
    criterion.final_summary();
}
