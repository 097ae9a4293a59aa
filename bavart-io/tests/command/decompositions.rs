//! Historical decompositions add up to the data, and stay on its scale.

use bavart_core::{Normal, Stream};

use crate::economy::{Economy, MODELLED, POLICY, ROWS};
use crate::shell::{QUICK, Shell, column};

#[test]
fn components_add_up_to_the_data_under_every_scheme() {
    let economy = Economy::new();
    economy.ok(&format!(
        "fit data.csv --from 2040 --model hybrid --instrument z {QUICK} -o hybrid.bavart"
    ));
    let curve =
        format!("data.csv {MODELLED} --from 2040 --model ns-tvp --maturities 3,24,120 {QUICK}");
    let cases: [(&str, &[&str]); 5] = [
        ("hybrid.bavart", &["rate", "prices", "output"]),
        ("hybrid.bavart --shock prices", &["prices", "other"]),
        (
            "hybrid.bavart --instrument z --shock rate",
            &["rate", "other"],
        ),
        (
            &format!("hybrid.bavart {POLICY} --max-draws 20"),
            &["policy", "other"],
        ),
        (&curve, &["level", "slope", "curvature", "other"]),
    ];
    for (source, shocks) in cases {
        let out = economy.ok(&format!("decompose {source} --start 2048")).out;
        let components = out
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(2).unwrap());
        assert!(
            components
                .take(shocks.len() + 1)
                .eq(shocks.iter().copied().chain(["baseline"]))
        );
        let means = column(&out, "output,", "mean");
        assert_eq!(means.len(), 24 * (shocks.len() + 1));
        for (parts, data) in means
            .chunks(shocks.len() + 1)
            .zip(&economy.data[ROWS - 24..])
        {
            assert!(
                (parts.iter().sum::<f64>() - data[2]).abs() < 1e-4,
                "{source}"
            );
        }
    }
}

#[test]
fn a_mixed_series_is_decomposed_in_its_unseen_months() {
    let run = Shell::new().run(&format!("decompose @us_macro @us_gdp --mixed GDPC1=mean --columns INDPRO,GDPC1 --transform logdiff --from 2010 --to 2019-11 --model minnesota {QUICK}"));
    assert!(!run.err.contains("far outside"), "{}", run.err);
    assert!(
        column(&run.out, "GDPC1,", "mean")
            .iter()
            .all(|mean| mean.abs() < 5.0)
    );
}

#[test]
fn runaway_draws_do_not_swamp_a_decomposition() {
    // Random walks in a short sample: some draws have a root above one.
    let (shell, law, rng) = (
        Shell::new(),
        Normal::new(0.0, 1.0).unwrap(),
        &mut Stream::new(18, 0),
    );
    let steps: Vec<_> = (0..120).map(|_| law.sample(rng)).collect();
    let walk = |t: usize, first: usize| steps[first..=first + t].iter().sum::<f64>();
    shell.write_series("walks.csv", "a,b", 60, |t| {
        format!("{},{}", walk(t, 0), walk(t, 60))
    });
    let run = shell
        .run("decompose walks.csv --model flat --constant-variance --lags 8 --burn 50 --draws 250");
    assert!(
        run.err.contains("the decomposition leaves out"),
        "{}",
        run.err
    );
    let width = 2.0 * (0..60).map(|t| walk(t, 0).abs()).fold(0.0, f64::max);
    let means = column(&run.out, "a,2004-12,", "mean");
    assert!(means.iter().all(|mean| mean.abs() < width), "{means:?}");
    assert!((means.iter().sum::<f64>() - walk(59, 0)).abs() < 1e-9);
}
