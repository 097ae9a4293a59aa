//! Requests that cannot be met name their cause and its place.

use crate::shell::{DATA, QUICK, Shell, column, noise};

#[test]
fn bad_data_is_refused_with_the_series_and_the_date() {
    let shell = Shell::new();
    for bad in ["", "inf", "NaN", "oops"] {
        let cell = |t| {
            if t == 14 {
                bad.to_owned()
            } else {
                noise(t, 1).to_string()
            }
        };
        shell.write_series("d.csv", "A,BAD", 40, |t| {
            format!("{},{}", noise(t, 0), cell(t))
        });
        shell.fails("forecast d.csv", 1, &["BAD", "2001-03"]);
    }
    shell.write_series("d.csv", "A,FLAT,TWICE", 40, |t| {
        format!("{},7.5,{}", noise(t, 0), 2.0 * noise(t, 0))
    });
    shell.fails("forecast d.csv", 1, &["FLAT", "constant", "2000-01"]);
    shell.fails(
        "forecast d.csv --columns A,TWICE",
        1,
        &["TWICE is a multiple of A"],
    );
    shell.fails(
        "forecast d.csv --columns A --to 2000-05",
        1,
        &["too few rows", "2000-05", "12"],
    );
    shell.fails("forecast d.csv --columns A,NOPE", 1, &["NOPE"]);
    shell.fails(
        "forecast d.csv --columns A --transform log",
        1,
        &["A", "2000-01"],
    );
}

#[test]
fn bad_usage_has_status_two() {
    let shell = Shell::new();
    for (command, flags, word) in [
        ("forecast", "--draws 0", "draws"),
        ("forecast", "--lags 0", "lags"),
        ("forecast", "--chains 0", "chains"),
        ("forecast", "--horizon 0", "horizon"),
        ("forecast", "--model nope", "minnesota"),
        ("forecast", "--model ns-bavart", "--maturities"),
        ("forecast", "--split-prior NaN,2", "split"),
        ("irf", "--shock GS1 --size 0", "size"),
        ("irf", "--shock GS1 --hold GS1", "held"),
        ("irf", "--shock GS1 --hold GS5=x", "not a number"),
        ("importance", "--model tvp", "no trees"),
        ("diagnose", "--draws 3", "at least 4"),
    ] {
        shell.fails(&format!("{command} {DATA} {flags}"), 2, &[word]);
    }
}

#[test]
fn work_past_the_limits_is_refused() {
    let shell = Shell::new();
    for flags in [
        "--draws 900000000",
        "--horizon 10000 --paths 100",
        "--trees 100000 --chains 256",
        "--lags 100 --cuts 65535",
    ] {
        shell.fails(&format!("forecast {DATA} {flags}"), 1, &["limit"]);
    }
}

#[test]
fn extreme_scales_and_more_predictors_than_rows_work() {
    let shell = Shell::new();
    shell.write_series("d.csv", "TINY,HUGE,TIED", 24, |t| {
        format!(
            "{:e},{:e},{}",
            1e-8 * noise(t, 0),
            1e8 * noise(t, 1),
            noise(t, 2).round()
        )
    });
    for model in ["bavart", "hybrid", "minnesota"] {
        let sds = column(
            &shell.ok(&format!(
                "forecast d.csv {QUICK} --lags 8 --horizon 1 --model {model}"
            )),
            "",
            "sd",
        );
        assert!(
            sds.iter()
                .zip([1e-8, 1e8, 1.0])
                .all(|(sd, scale)| (0.1..10.0).contains(&(sd / scale))),
            "{sds:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let shell = Shell::new();
    for command in ["volatility", "trees", "draws"] {
        let mut child = shell.start(&format!("{command} {DATA} {QUICK}"));
        drop(child.stdout.take());
        let run = crate::shell::finish(child);
        assert!(
            run.status == Some(0) && !run.err.contains("error"),
            "{}",
            run.err
        );
    }
}
