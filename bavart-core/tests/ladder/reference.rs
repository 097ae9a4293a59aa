//! Real data against independent implementations; `data/README.md` has the credits.

use crate::fits::model;
use crate::tally::{LIMIT, Tally, deep};
use bavart_core::{
    Error, Forecast, Sampler, Schedule, Settings, Stream, Summary, Volatility, VolatilitySettings,
};

/// The three columns after the date, row by row.
fn read(csv: &str) -> Vec<f64> {
    let cells = csv.lines().skip(1).flat_map(|line| line.split(',').skip(1));
    cells.map(|cell| cell.parse().unwrap()).collect()
}

/// The reference is, per series, the predictive mean and sd and the sd of the conditional mean.
fn check_growth(sampler: Sampler, reference: [[f64; 3]; 3]) {
    let mut settings = Settings::default();
    settings.sampler = sampler;
    let model = model(&read(include_str!("data/growth.csv")), 3, &settings);
    let (mut forecast, rng) = (
        Forecast::new(model.history(), 1).unwrap(),
        &mut Stream::new(50, 1),
    );
    let (mut means, mut persistence) = ([const { Vec::new() }; 3], [const { Vec::new() }; 3]);
    let mut chain = model.chain(Stream::new(50, 0)).unwrap();
    let outcome: Result<(), Error> =
        chain.run(&Schedule::new(1000, deep(4000), 12).unwrap(), |draw| {
            let mut fitted = model.fitted(draw)?;
            for (j, mean) in fitted.next_mean()?.into_iter().enumerate() {
                means[j].push(mean);
                persistence[j].push(draw.disturbances().shocks()[j].persistence);
            }
            forecast.add(&mut fitted, 16, rng)
        });
    outcome.unwrap();
    for (j, [mean, sd, mean_sd]) in reference.into_iter().enumerate() {
        let next = forecast.summary(j, 1).unwrap();
        let [means, persistence] =
            [&means, &persistence].map(|all| Summary::new(all[j].clone()).unwrap());
        let errors = [
            (next.mean() - mean) / sd,
            next.sd() / sd - 1.0,
            means.sd() / mean_sd - 1.0,
        ];
        println!(
            "{sampler:?} {j}: mean, sd and sd of the mean off by {errors:.3?}; rho {:.3}",
            persistence.mean()
        );
        assert!(
            errors[0].abs() < 0.05 && errors[1].abs() < 0.05,
            "series {j}: {errors:?}"
        );
        assert!(errors[2].abs() < 0.1, "series {j}: {errors:?}");
    }
}

#[test]
fn growth_under_the_exact_sampler() {
    check_growth(
        Sampler::Exact,
        [
            [0.261, 0.530, 0.149],
            [0.147, 0.0850, 0.0220],
            [0.170, 0.151, 0.061],
        ],
    );
}

#[test]
fn growth_under_the_paper_sampler() {
    check_growth(
        Sampler::Paper,
        [
            [0.249, 0.533, 0.156],
            [0.147, 0.0846, 0.0222],
            [0.169, 0.152, 0.062],
        ],
    );
}

/// The reference's log variances are worth about 10,000 independent draws, and our slowest about
/// 7,000. Their difference has the error of this many.
const EFFECTIVE_DRAWS: f64 = 4000.0;

#[test]
fn volatility_of_the_ten_year_yield() {
    let table = read(include_str!("data/volatility.csv"));
    let shocks: Vec<f64> = table.iter().step_by(3).copied().collect();
    let (mut block, rng) = (
        Volatility::new(shocks.len(), &VolatilitySettings::default()).unwrap(),
        &mut Stream::new(51, 0),
    );
    (0..1000).for_each(|_| block.update(&shocks, rng).unwrap());
    let (length, mut batches) = (deep(500), [const { Vec::new() }; 3]);
    // The first two moments of each h, standardised by the reference.
    let mut moments = vec![[0.0; 2]; shocks.len()];
    for _ in 0..100 {
        let mut sums = [0.0; 3];
        for _ in 0..length {
            block.update(&shocks, rng).unwrap();
            let draw = block.process().unwrap();
            sums = [
                sums[0] + draw.level,
                sums[1] + draw.persistence,
                sums[2] + draw.innovation_sd,
            ];
            for ((pair, h), row) in moments
                .iter_mut()
                .zip(&draw.log_variances)
                .zip(table.chunks(3))
            {
                let (z, count) = ((h - row[1]) / row[2], (100 * length) as f64);
                *pair = [pair[0] + z / count, pair[1] + z * z / count];
            }
        }
        (0..3).for_each(|i| batches[i].push(sums[i] / length as f64));
    }
    // The reference's parameters are rounded means of 200,000 draws of the same algorithm.
    let limit = LIMIT * (1.0 + (100 * length) as f64 / 200_000.0).sqrt();
    for (batches, (mean, rounding)) in
        batches
            .into_iter()
            .zip([(-3.198, 5e-4), (0.9607, 5e-5), (0.291, 5e-4)])
    {
        println!("{:.4} for {mean}", batches.iter().sum::<f64>() / 100.0);
        let tally: Tally = batches.into_iter().collect();
        assert!(
            tally.z(mean + rounding) < limit && tally.z(mean - rounding) > -limit,
            "{tally:?}"
        );
    }
    let largest = |error: fn(&[f64; 2]) -> f64| {
        moments
            .iter()
            .map(|pair| error(pair).abs())
            .fold(0.0, f64::max)
    };
    let (mean, sd) = (
        largest(|[z, _]| *z),
        largest(|[z, square]| (square - z * z).sqrt() - 1.0),
    );
    println!("h: means within {mean:.3} sd, and sds within {sd:.3}");
    assert!(mean < LIMIT / EFFECTIVE_DRAWS.sqrt() && sd < LIMIT / (2.0 * EFFECTIVE_DRAWS).sqrt());
}
