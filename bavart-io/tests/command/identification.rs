//! Identified shocks in the tables, on a simulated economy.

use std::f64::consts::PI;

use crate::economy::{Economy, FIRST_KNOWN, FLAT, IMPACTS, MODELLED, POLICY, ROWS};
use crate::least_squares::{dot, r_squared, unexplained};
use crate::shell::{QUICK, Run, Shell, column};

/// The number that follows `words` in a message.
fn number_after(text: &str, words: &str) -> f64 {
    let rest = text.split_once(words).unwrap_or_else(|| panic!("{text}")).1;
    let digits = rest.split(|c: char| !c.is_ascii_digit() && c != '.').next();
    digits.unwrap().trim_end_matches('.').parse().unwrap()
}

#[test]
fn an_instrument_gives_the_true_impact_and_its_first_stage() {
    let economy = Economy::fitted();
    let question = "--instrument z --shock rate --units --horizon 1";
    let run = economy.ok(&format!("irf data.csv {FLAT} {question}"));
    for (series, truth) in [("prices", IMPACTS[0][1]), ("output", IMPACTS[0][2])] {
        let [mean, sd] =
            ["mean", "sd"].map(|name| column(&run.out, &format!("rate,{series},0"), name)[0]);
        assert!(
            (mean - truth).abs() < 5.0 * sd && sd < truth.abs() / 4.0,
            "{series}: {mean} ({sd})"
        );
    }
    let series =
        |j: usize, rows: std::ops::Range<usize>| Vec::from_iter(rows.map(|t| economy.data[t][j]));
    let errors = unexplained(
        &series(0, 1..ROWS),
        &[0, 1, 2].map(|j| series(j, 0..ROWS - 1)),
    );
    let share = r_squared(
        &errors[FIRST_KNOWN - 1..],
        &economy.instrument[FIRST_KNOWN..],
    );
    let f = share / (1.0 - share) * 498.0;
    // The mean of 2,000 draws misses least squares by 0.2% of the errors' sd.
    assert!(
        (number_after(&run.err, ": F = ") / f - 1.0).abs() < 0.01,
        "{f}: {}",
        run.err
    );
    assert!(
        run.err.contains("note: in 500 periods from 2008-05") && !run.err.contains("warning"),
        "{}",
        run.err
    );

    economy.ok(&format!(
        "fit data.csv {FLAT} --instrument z -o with.bavart"
    ));
    assert_eq!(
        economy.ok(&format!("irf with.bavart {question}")).out,
        run.out
    );
    let from_file = format!("irf flat.bavart {question} --instrument-file data.csv");
    assert_eq!(economy.ok(&from_file).out, run.out);
    let later = economy.ok(&format!("{from_file} --instrument-from 2040"));
    assert!(
        later.err.contains("in 120 periods from 2040-01"),
        "{}",
        later.err
    );
    let shocks = economy
        .ok("shocks with.bavart --instrument z --shock rate")
        .out;
    assert!(r_squared(&column(&shocks, "rate,", "mean"), &economy.policy[1..]) > 0.95);
    let weak = economy
        .ok("irf flat.bavart --instrument w --instrument-file noise.csv --shock rate --horizon 0");
    assert!(
        weak.err.contains("warning: in 599 periods") && weak.err.contains("weak"),
        "{}",
        weak.err
    );
}

/// The posterior mean of the Cholesky factor, row by row.
fn cholesky(economy: &Economy) -> [[f64; 3]; 3] {
    let impacts = column(
        &economy.ok("irf flat.bavart --shock all --horizon 0").out,
        "",
        "mean",
    );
    [0, 1, 2].map(|series| [0, 1, 2].map(|shock| impacts[3 * shock + series]))
}

#[test]
fn signs_hold_and_pass_as_often_as_geometry_says() {
    let economy = Economy::fitted();
    let run = economy.ok(&format!(
        "irf flat.bavart {POLICY} --shock policy --horizon 2"
    ));
    assert!(
        column(&run.out, "policy,rate,", "q05")
            .iter()
            .all(|&low| low > 0.0)
    );
    assert!(
        column(&run.out, "policy,prices,", "q95")
            .iter()
            .all(|&high| high < 0.0)
    );
    assert!(!run.err.contains("warning"), "{}", run.err);

    let [rate, prices, _] = cholesky(&economy);
    let chance =
        (dot(&rate, &prices) / (dot(&rate, &rate) * dot(&prices, &prices)).sqrt()).acos() / PI;
    let run = economy.ok("irf flat.bavart --restrict 'p: rate>0, prices<0' --shock p --horizon 0 --rotations 10 --units --size 0.25");
    let share = number_after(&run.err, "note: ") / 20_000.0;
    assert!(run.err.contains(" of 20000 rotations pass"), "{}", run.err);
    assert!(
        (share - chance).abs() < 5.0 * (0.25f64 / 20_000.0).sqrt(),
        "{share} for {chance}"
    );
    assert!((column(&run.out, "p,rate,", "q05")[0] - 0.25).abs() < 1e-9);
}

#[test]
fn a_zeros_weights_reach_the_tables() {
    let economy = Economy::fitted();
    let factor = cholesky(&economy);
    // With no impact on the rate, the column lies on a half circle, and weighs by its length.
    let (mut weights, mut impacts, mut shares) = (0.0, 0.0, 0.0);
    for step in 0..1000 {
        let (sine, cosine) = (PI * (f64::from(step) + 0.5) / 1000.0).sin_cos();
        let impact = factor.map(|row| dot(&row, &[0.0, sine, cosine]));
        let weight = dot(&impact, &impact).sqrt();
        weights += weight;
        impacts += weight * impact[1];
        shares += weight * impact[2].powi(2) / dot(&factor[2], &factor[2]);
    }
    let news = "flat.bavart --restrict 'news: rate=0@0, prices>0@0' --horizon 1";
    let irf = economy.ok(&format!("irf {news} --shock news")).out;
    let [mean, sd] = ["mean", "sd"].map(|name| column(&irf, "news,prices,0", name)[0]);
    // The effective sample is 2,000, and resampling at most doubles the variance.
    assert!(
        (mean - impacts / weights).abs() < 5.0 * sd / 1000f64.sqrt(),
        "{mean}"
    );
    assert_eq!(
        ["mean", "sd"].map(|name| column(&irf, "news,rate,0", name)[0]),
        [0.0; 2]
    );
    let fevd = economy.ok(&format!("fevd {news}")).out;
    let [own, other] =
        ["news", "other"].map(|shock| column(&fevd, &format!("output,{shock},"), "share")[0]);
    assert!(
        (own - shares / weights).abs() < 5.0 * 0.35 / 1000f64.sqrt(),
        "{own}"
    );
    assert!((own + other - 1.0).abs() < 1e-5);
}

#[test]
fn a_narrative_pins_its_date_down() {
    let economy = Economy::fitted();
    let story = "--narrative 'policy>0@2020-01' --narrative 'policy dominates output@2020-01'";
    let width = |run: &Run| {
        let [low, high] = ["q16", "q84"].map(|name| column(&run.out, "policy,2020-01", name)[0]);
        (low, high - low)
    };
    let signs = economy.ok(&format!("shocks flat.bavart {POLICY} --max-draws 300"));
    let told = economy.ok(&format!(
        "shocks flat.bavart {POLICY} {story} --max-draws 300"
    ));
    assert!(width(&told).0 > width(&signs).0.max(0.0) && width(&told).1 < width(&signs).1);
    assert!(told.err.contains("of those with the signs"), "{}", told.err);
    let parts = economy
        .ok(&format!(
            "decompose flat.bavart {POLICY} {story} --start 2020-01 --max-draws 300"
        ))
        .out;
    let [own, other] = ["policy", "other"]
        .map(|part| column(&parts, &format!("output,2020-01,{part}"), "mean")[0]);
    assert!(own.abs() > other.abs());
}

#[test]
fn an_identified_shock_drives_a_scenario() {
    let economy = Economy::new();
    economy.ok(&format!(
        "fit data.csv {MODELLED} --model flat --from 2035 --burn 50 --draws 25 -o flat.bavart"
    ));
    let forecast = |flags: &str| {
        let out = economy
            .ok(&format!(
                "forecast flat.bavart --horizon 1 --paths 1 {flags}"
            ))
            .out;
        ["rate,", "prices,"].map(|series| column(&out, series, "mean")[0])
    };
    // Two scenarios that differ by 10 in the rate differ in prices by 10 times the shock's impact.
    let slope = |scheme: &str| {
        let [high, low] =
            [5, -5].map(|rate| forecast(&format!("--given rate@2050-01={rate} {scheme}")));
        assert_eq!([high[0], low[0]], [5.0, -5.0]);
        (high[1] - low[1]) / 10.0
    };
    let instrument = "--instrument z --instrument-file data.csv";
    let irf = economy
        .ok(&format!(
            "irf flat.bavart {instrument} --shock rate --units --horizon 0"
        ))
        .out;
    let impact = column(&irf, "rate,prices,", "mean")[0];
    // Both scenarios use the same draws and the same random numbers.
    assert!((slope(&format!("{instrument} --driven-by rate")) - impact).abs() < 1e-6);
    assert!(slope("--restrict 'cost: rate>0, prices>0' --driven-by cost") > 0.0);
    let run = economy.run("forecast flat.bavart --given rate@2050-01=5 --restrict 'news: rate=0, prices>0' --driven-by news --paths 1");
    assert!(
        run.err
            .contains("cannot reach the condition rate@2050-01=5"),
        "{}",
        run.err
    );
    let run = economy.run(&format!("forecast flat.bavart {POLICY}"));
    assert!(
        run.err.contains("only through the shocks in --driven-by"),
        "{}",
        run.err
    );
    economy.ok(&format!("report flat.bavart {POLICY} --horizon 2 --given rate@2050-01=5 --driven-by policy --paths 1 --max-draws 20 -o page.html"));
}

#[test]
fn a_tree_models_responses_keep_their_signs_and_reach_the_report() {
    let economy = Economy::new();
    economy.ok(&format!(
        "fit data.csv {MODELLED} --from 2040 {QUICK} -o trees.bavart"
    ));
    let question = format!("trees.bavart {POLICY} --shock policy --horizon 2 --max-draws 20");
    let run = economy.ok(&format!("irf {question}"));
    assert!(
        column(&run.out, "policy,prices,", "q95")
            .iter()
            .all(|&high| high < 0.0)
    );
    assert!(
        run.err.contains("averaged over all histories"),
        "{}",
        run.err
    );
    let against = economy.ok(&format!("irf {question} --against -1"));
    let asymmetry = column(&against.out, "policy,prices,", "sd");
    assert!(
        asymmetry[0] < 1e-12 && asymmetry[1] > 1e-3 && against.err.contains("need not keep them")
    );
    economy.ok(&format!(
        "report {question} --start 2045 -o page.html --svg plots"
    ));
    let page = String::from_utf8(economy.shell.read("page.html")).unwrap();
    for words in [
        "Responses to a shock to policy",
        "Other shocks",
        "rotations pass",
        "policy: rate&gt;0@0:2",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(
        economy
            .shell
            .path("plots/decomposition-prices.svg")
            .exists()
    );
}

#[test]
fn faulty_schemes_are_refused_before_the_fit() {
    let economy = Economy::new();
    economy
        .shell
        .write("yearly.csv", "year,z\n2001,1\n2002,2\n2003,4\n");
    let cases = [
        (
            "--restrict 'p: rate>0@0:3, rate<0@2'",
            "'p: rate<0@2' contradicts 'p: rate>0@0:3'",
        ),
        ("--restrict 'p: rat>0'", "no series \"rat\""),
        (
            "--restrict 'rate>0@0:5'",
            "does not start with the shock's name",
        ),
        ("--restrict 'p: rate=0@1'", "on impact only"),
        ("--restrict 'p: rate=0'", "needs a sign"),
        ("--restrict 'other: rate>0'", "cannot be called 'other'"),
        ("--restrict 'p: rate>0' --shock rate", "--restrict names p"),
        (
            "--restrict 'p: rate>0' --narrative 'q>0@2020-01'",
            "no shock \"q\"",
        ),
        (
            "--restrict 'p: rate>0' --narrative 'p>0@2020'",
            "covers 12 periods",
        ),
        (
            "--restrict 'p: rate>0' --narrative 'p>0@2000-02'",
            "the first shock is in 2000-03",
        ),
        (
            "--restrict 'p: rate>0' --narrative 'p>0@1979-10'",
            "1979-10",
        ),
        (
            "--restrict 'p: rate>0' --instrument z",
            "either --restrict or --instrument",
        ),
        ("--narrative 'p>0@2020-01'", "--narrative needs --restrict"),
        ("--instrument z", "name the one series"),
        ("--instrument y --shock rate", "no series \"y\""),
        ("--instrument prices --shock rate", "prices is in the model"),
        (
            "--instrument z --shock rate --instrument-from 2049-06",
            "z has 7 values",
        ),
        (
            "--instrument z --shock rate --instrument-file yearly.csv",
            "z is annual",
        ),
        ("--start 2000-01", "--start is too early"),
    ];
    for (flags, words) in cases {
        let run = economy.run(&format!(
            "decompose data.csv {MODELLED} --burn 100000000 {flags}"
        ));
        assert!(
            matches!(run.status, Some(1 | 2)) && run.err.contains(words),
            "{flags}: {}",
            run.err
        );
    }
}

#[test]
fn a_poor_search_says_why() {
    let economy = Economy::fitted();
    // The rate decays smoothly, so it cannot change its sign twice.
    let run = economy.run(
        "shocks flat.bavart --restrict 'p: prices<0, rate>0@0:1, rate<0@2, rate>0@3' --rotations 2",
    );
    assert!(
        run.status == Some(1) && run.err.contains("none of 4000 rotations"),
        "{}",
        run.err
    );
    assert!(run.err.contains("'p: rate<0@2' fails most"), "{}", run.err);
    let run = economy.ok(
        "shocks flat.bavart --restrict 'a: rate>0' --restrict 'b: rate<0, prices>0' --max-draws 9",
    );
    assert!(
        run.err.contains("warning: the signs do not tell a from b"),
        "{}",
        run.err
    );
}

#[test]
fn koops_variance_shares_follow_the_historys_volatility() {
    let shell = Shell::new();
    shell.ok("fit @us_macro --model minnesota --columns UNRATE,FEDFUNDS,GS10 --to 2019 --burn 300 --draws 100 --chains 1 -o us.bavart");
    let share = |date: &str| {
        let out = shell.ok(&format!(
            "fevd us.bavart --horizon 1 --method koop --simulations 2 --history {date}"
        ));
        column(&out, "GS10,FEDFUNDS,", "share")[0]
    };
    assert!(share("1980-04") > 0.05 && share("2014-06") < 0.002);
    shell.write_series("growing.csv", "a,b", 60, |t| {
        format!(
            "{},{}",
            1.1f64.powi(t as i32) + crate::shell::noise(t, 0),
            crate::shell::noise(t, 1)
        )
    });
    let run = shell.run("fevd growing.csv --model flat --lags 1 --burn 50 --draws 20 --horizon 90 --method koop --simulations 2");
    assert!(run.err.contains("draws exploded"), "{}", run.err);
}
