//! The forest and volatility blocks in the caller's own Gibbs sampler, for
//! `y = b z + f(x) + e` with stochastic volatility.

use bavart_core::{
    CutGrid, Error, Forest, Matrix, Normal, SplitIndex, Stream, Summary, TreeSettings, Volatility,
    VolatilitySettings,
};

const ROWS: usize = 400;

fn main() -> Result<(), Error> {
    let (mut rng, normal) = (Stream::new(1, 0), Normal::new(0.0, 1.0)?);
    let [x, z, e]: [[f64; ROWS]; 3] =
        [(); 3].map(|()| [(); ROWS].map(|()| normal.sample(&mut rng)));
    let sd = |t| if t < ROWS / 2 { 0.2 } else { 0.8 };
    let y: [f64; ROWS] = std::array::from_fn(|t| 1.5 * z[t] + (2.0 * x[t]).sin() + sd(t) * e[t]);

    let predictors = Matrix::by_row(&x, 1)?;
    let index = SplitIndex::new(predictors, CutGrid::even(predictors, 100)?)?;
    let mut forest = Forest::new(&index, &TreeSettings::default(), 0.05)?;
    let mut volatility = Volatility::new(ROWS, &VolatilitySettings::default())?;

    let (mut b, mut slopes, mut sds) = (0.0, Vec::new(), [0.0; ROWS]);
    for step in 0..1500 {
        let w = volatility.precisions();
        let response: [f64; ROWS] = std::array::from_fn(|t| y[t] - b * z[t]);
        forest.sweep(&index, &response, w, &mut rng)?;
        let f = forest.fit();

        // The caller's own block: b, under a N(0, 100) prior.
        let precision = 0.01 + (0..ROWS).map(|t| w[t] * z[t] * z[t]).sum::<f64>();
        let total: f64 = (0..ROWS).map(|t| w[t] * z[t] * (y[t] - f[t])).sum();
        b = Normal::new(total / precision, precision.sqrt().recip())?.sample(&mut rng);

        let shocks: [f64; ROWS] = std::array::from_fn(|t| y[t] - b * z[t] - f[t]);
        volatility.update(&shocks, &mut rng)?;
        if step >= 500 {
            slopes.push(b);
            for (sd, w) in sds.iter_mut().zip(volatility.precisions()) {
                *sd += w.sqrt().recip() / 1000.0;
            }
        }
    }

    let b = Summary::new(slopes)?;
    println!(
        "b is 1.5, estimated as {:.3} with sd {:.3}",
        b.mean(),
        b.sd()
    );
    for t in [100, 300] {
        println!(
            "the sd in period {t} is {}, estimated as {:.2}",
            sd(t),
            sds[t]
        );
    }
    Ok(())
}
