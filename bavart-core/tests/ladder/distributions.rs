//! Every distribution against its exact CDF.

use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{
    Gamma, Gig, Normal, Regression, Stream, Volatility, VolatilitySettings, rand_core::Rng,
};

/// The Kolmogorov-Smirnov test at level 1e-6. Draws clamped at the ends of the range of `f64`
/// count in the empirical CDF, but it is not compared there.
fn assert_law(name: &str, mut draw: impl FnMut(&mut Stream) -> f64, cdf: impl Fn(f64) -> f64) {
    let (count, rng) = (deep(40_000), &mut Stream::new(10, 0));
    let mut sample: Vec<f64> = (0..count).map(|_| draw(rng)).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let inside = sample
        .iter()
        .enumerate()
        .filter(|(_, x)| (1e-300..1e300).contains(&x.abs()));
    let gaps = inside.map(|(i, &x)| (cdf(x) * count as f64 - (i as f64 + 0.5)).abs() + 0.5);
    let statistic = gaps.max_by(f64::total_cmp).unwrap() / (count as f64).sqrt();
    assert!(sample.iter().all(|x| x.is_finite()), "{name}");
    assert!(
        statistic < (0.5 * 2e6f64.ln()).sqrt(),
        "{name}: {statistic}"
    );
}

fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / 2f64.sqrt())
}

/// The CDF of a unimodal log density, by the midpoint rule over the range where it is within 25 of
/// its value at `mode`.
fn integrated(density: impl Fn(f64) -> f64, mode: f64) -> impl Fn(f64) -> f64 {
    const CELLS: usize = 200_000;
    let edge = |sign: f64| {
        let mut points = (0..).map(|i| mode + sign * 1e-6 * 1.2f64.powi(i));
        points.find(|&z| density(z) < density(mode) - 25.0).unwrap()
    };
    let (low, width) = (edge(-1.0), (edge(1.0) - edge(-1.0)) / CELLS as f64);
    let mut sums = vec![0.0];
    for i in 0..CELLS {
        sums.push(sums[i] + (density(low + (i as f64 + 0.5) * width) - density(mode)).exp());
    }
    move |z| {
        let position = ((z - low) / width).clamp(0.0, CELLS as f64 - 1e-6);
        let cell = position as usize;
        (sums[cell] + position.fract() * (sums[cell + 1] - sums[cell])) / sums[CELLS]
    }
}

/// The CDF of the density `x^(lambda - 1) exp(-(chi / x + psi x) / 2)`, integrated in `ln x`.
fn gig_cdf(lambda: f64, chi: f64, psi: f64) -> impl Fn(f64) -> f64 {
    let density = move |z: f64| lambda * z - 0.5 * ((chi.ln() - z).exp() + (psi.ln() + z).exp());
    let root = lambda.hypot(chi.sqrt() * psi.sqrt()) + lambda.abs();
    let mode = if lambda < 0.0 {
        chi.ln() - root.ln()
    } else {
        root.ln() - psi.ln()
    };
    let cdf = integrated(density, mode);
    move |x| cdf(x.ln())
}

#[test]
fn normal() {
    for (mean, sd) in [(0.0, 1.0), (-3.0, 0.2), (1e8, 1e4)] {
        let law = Normal::new(mean, sd).unwrap();
        assert_law(
            "normal",
            |rng| law.sample(rng),
            |x| normal_cdf((x - mean) / sd),
        );
    }
}

#[test]
fn gamma() {
    for shape in [0.001, 0.02, 0.1, 0.5, 0.999, 1.0, 1.001, 2.5, 350.0, 1e6] {
        for rate in [0.01, 7.0] {
            let law = Gamma::new(shape, rate).unwrap();
            assert_law(
                &format!("Gamma({shape}, {rate})"),
                |rng| law.sample(rng),
                gig_cdf(shape, 0.0, 2.0 * rate),
            );
        }
    }
}

#[test]
fn gig() {
    // -350 is the volatility's lambda at T = 700, and -0.4 that of the Normal-Gamma prior.
    for lambda in [-5000.0, -350.0, -2.0, -0.4, -0.01, 0.0, 0.3, 1.0, 40.0] {
        for (chi, psi) in [
            (1e-100, 10.0),
            (1e-12, 1.0),
            (0.05, 0.2),
            (1.0, 1.5),
            (60.0, 1.0),
            (1e5, 1e3),
            (0.0, 3.0),
            (3.0, 0.0),
        ] {
            let proper = (chi > 0.0 || lambda > 0.0) && (psi > 0.0 || lambda < 0.0);
            let (law, name) = (
                Gig::new(lambda, chi, psi),
                format!("GIG({lambda}, {chi}, {psi})"),
            );
            assert_eq!(law.is_ok(), proper, "{name}");
            if let Ok(law) = law {
                assert_law(&name, |rng| law.sample(rng), gig_cdf(lambda, chi, psi));
            }
        }
    }
}

/// With no data a regression returns the normals that all blocks make in batches.
#[test]
fn batched_normals() {
    let (mut block, mut batch) = (Regression::new(1, 5).unwrap(), [0.0; 5]);
    for weights in [
        [1.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 1.0],
        [0.2f64.sqrt(); 5],
    ] {
        let draw = |rng: &mut Stream| {
            block
                .draw(&[&[0.0; 5]], &[0.0], &[0.0], &[1.0; 5], &mut batch, rng)
                .unwrap();
            batch
                .iter()
                .zip(weights)
                .map(|(z, weight)| z * weight)
                .sum()
        };
        assert_law("a batch of normals", draw, normal_cdf);
    }
}

/// Forty steps apart, the draws are as good as independent.
#[test]
fn a_constant_variance_under_a_tight_prior() {
    let mut settings = VolatilitySettings::default();
    (settings.stochastic, settings.level_sd) = (false, 0.2);
    let (shocks, mut block) = ([0.1; 40], Volatility::new(40, &settings).unwrap());
    let draw = |rng: &mut Stream| {
        (0..40).for_each(|_| block.update(&shocks, rng).unwrap());
        -block.precisions()[0].ln()
    };
    let density = |c: f64| -20.0 * c - 0.2 * (-c).exp() - 12.5 * c * c;
    assert_law("the log variance", draw, integrated(density, -0.8));
}

#[test]
fn regression() {
    let (columns, y, w, prior_sd) = (
        [1.0, 1.0, 1.0, -1.0, 0.5, 2.0],
        [0.3, 1.0, 2.5],
        [4.0, 0.5, 1.0],
        [2.0, 0.5],
    );
    // The precision X'WX + diag(1 / prior_sd^2) is [[5.75, -1.75], [-1.75, 12.125]], and X'Wy = (4.2, 4.05).
    let determinant = 5.75 * 12.125 - 1.75 * 1.75;
    let (mut block, mut b) = (Regression::new(3, 2).unwrap(), [0.0; 2]);
    for [p, q] in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.5]] {
        let row = [
            (12.125 * p + 1.75 * q) / determinant,
            (1.75 * p + 5.75 * q) / determinant,
        ];
        let (mean, variance): (f64, f64) = (4.2 * row[0] + 4.05 * row[1], p * row[0] + q * row[1]);
        let draw = |rng: &mut Stream| {
            block
                .draw(&[&columns], &y, &w, &prior_sd, &mut b, rng)
                .unwrap();
            p * b[0] + q * b[1]
        };
        assert_law("a regression", draw, |x| {
            normal_cdf((x - mean) / variance.sqrt())
        });
    }
}

#[test]
fn streams_are_uncorrelated() {
    let parent = Stream::new(1, 0);
    let streams = [
        parent.child(0),
        parent.child(1),
        parent.child(0).child(0),
        Stream::new(0, 1),
        Stream::new(1, 1),
        parent,
    ];
    for (i, a) in streams.iter().enumerate() {
        for b in &streams[..i] {
            let (a, b) = (&mut a.clone(), &mut b.clone());
            let products: Tally = (0..deep(10_000))
                .map(|_| crate::fits::normal(a) * crate::fits::normal(b))
                .collect();
            assert!(products.z(0.0).abs() < LIMIT);
        }
    }
}

#[test]
fn pinned_first_draws() {
    let rng = &mut Stream::new(42, 0);
    assert_eq!(
        [rng.next_u64(), rng.child(3).next_u64()],
        [6424161053832095879, 2691000246407597730]
    );
    let draws = [
        Normal::new(0.0, 1.0).unwrap().sample(rng),
        Gamma::new(0.3, 2.0).unwrap().sample(rng),
        Gamma::new(4.5, 2.0).unwrap().sample(rng),
        Gig::new(-350.0, 60.0, 1.0).unwrap().sample(rng),
        Gig::new(0.3, 0.05, 0.2).unwrap().sample(rng),
    ];
    assert_eq!(
        draws,
        [
            -1.5815889197731625,
            0.08129947969690304,
            0.8449923541936151,
            0.08191668399397736,
            2.6218869076435793
        ]
    );
}
