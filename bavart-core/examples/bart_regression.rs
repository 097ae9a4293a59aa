//! The forest alone as a BART regression: `y = f(x) + e`, with a constant variance.

use bavart_core::{
    CutGrid, Error, Forest, Gamma, Matrix, Normal, SplitIndex, Stream, TreeSettings,
};

const ROWS: usize = 500;

fn truth(x: &[f64]) -> f64 {
    x[0].abs() + x[1].tanh()
}

fn main() -> Result<(), Error> {
    let (mut rng, normal) = (Stream::new(1, 0), Normal::new(0.0, 1.0)?);
    let x: Vec<f64> = (0..2 * ROWS).map(|_| normal.sample(&mut rng)).collect();
    let y: Vec<f64> = x
        .chunks(2)
        .map(|x| truth(x) + 0.3 * normal.sample(&mut rng))
        .collect();

    // The leaves have mean zero. Centre y on its midrange, and let two prior standard deviations
    // of the sum of trees span half its range.
    let low = y.iter().copied().fold(f64::INFINITY, f64::min);
    let high = y.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let centre = 0.5 * (low + high);
    let y: Vec<f64> = y.iter().map(|y| y - centre).collect();
    let settings = TreeSettings::default();
    let leaf_sd = (high - low) / (4.0 * (settings.count as f64).sqrt());

    let predictors = Matrix::by_row(&x, 2)?;
    let index = SplitIndex::new(predictors, CutGrid::even(predictors, 100)?)?;
    let mut forest = Forest::new(&index, &settings, leaf_sd)?;

    let new = [-1.0, 0.0, 0.5, -1.0, 1.0, 1.0];
    let (mut precision, mut drawn, mut mean) = (1.0, [0.0; 3], [centre; 3]);
    let (burn, draws) = (500, 1000);
    for step in 0..burn + draws {
        forest.sweep(&index, &y, &[precision; ROWS], &mut rng)?;
        // The precision has a Gamma(1.5, 0.1) prior.
        let squares: f64 = y
            .iter()
            .zip(forest.fit())
            .map(|(y, f)| (y - f).powi(2))
            .sum();
        precision = Gamma::new(1.5 + 0.5 * ROWS as f64, 0.1 + 0.5 * squares)?.sample(&mut rng);
        if step >= burn {
            forest
                .trees()?
                .predict(index.grid(), Matrix::by_row(&new, 2)?, &mut drawn)?;
            for (mean, f) in mean.iter_mut().zip(drawn) {
                *mean += f / f64::from(draws);
            }
        }
    }
    for (x, mean) in new.chunks(2).zip(mean) {
        println!("f({x:?}) is {:.2}, estimated as {mean:.2}", truth(x));
    }
    Ok(())
}
