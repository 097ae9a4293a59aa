//! Backtests: no look-ahead, resuming and shards.

use crate::shell::{DATA, QUICK, Shell, column, finish, noise, wait_until};

fn race() -> String {
    format!(
        "backtest {DATA} {QUICK} --models bavart,tvar --benchmark minnesota --first 2022-02 --horizons 1,3"
    )
}

#[test]
fn the_summary_is_the_mean_of_the_origins() {
    let shell = Shell::new();
    let summary = shell.ok(&format!("{} --origins o.csv --report r.html", race()));
    let origins = String::from_utf8(shell.read("o.csv")).unwrap();
    assert!(summary.starts_with(
        "model,series,horizon,n,msfe,crps,log_score,coverage90,relative_msfe,relative_crps"
    ));
    assert_eq!(column(&summary, "tvar,GS5,", "n"), [8.0, 6.0]);
    let total = |model: &str| {
        column(&origins, &format!("{model},GS5,3,"), "crps")
            .iter()
            .sum::<f64>()
    };
    assert!((column(&summary, "tvar,GS5,3,", "crps")[0] - total("tvar") / 6.0).abs() < 1e-12);
    assert!(
        (column(&summary, "tvar,GS5,3,", "relative_crps")[0] - total("tvar") / total("minnesota"))
            .abs()
            < 1e-12
    );
    assert!((column(&origins, "tvar,GS10,3,2022-09,", "outcome")[0] - (3.52 - 2.90)).abs() < 1e-12);
    assert!(
        String::from_utf8(shell.read("r.html"))
            .unwrap()
            .contains("2022-02 to 2022-09")
    );
}

#[test]
fn nothing_outside_the_window_reaches_a_forecast() {
    let shell = Shell::new();
    let medians = |altered: std::ops::Range<usize>, flags: &str| {
        shell.write_series("d.csv", "A,B,C", 50, |t| {
            let level =
                |series| (5.0 + noise(t, series)) * if altered.contains(&t) { 40.0 } else { 1.0 };
            format!("{},{},{}", level(0), level(1), level(2))
        });
        let models = "bavart,hybrid,minnesota,tvp,ivar,stvar,tvar,ns-tvar --maturities 12,36,120";
        shell.ok(&format!("backtest d.csv --transform logdiff {QUICK} --models {models} --first 2004-01 --origins o.csv {flags}"));
        let origins = String::from_utf8(shell.read("o.csv")).unwrap();
        let all = column(&origins, "", "median");
        (all.iter().copied().step_by(2).collect::<Vec<_>>(), all[1])
    };
    // Row 48 is the first target: it is in the future of the first origin, and the past of the second.
    let (plain, future) = (medians(0..0, ""), medians(48..50, ""));
    assert_eq!(plain.0, future.0);
    assert_ne!(plain.1, future.1);
    assert_eq!(medians(0..0, "--window 30"), medians(5..10, "--window 30"));
    assert_ne!(plain.0, medians(5..10, "").0);
}

#[test]
fn shards_and_threads_equal_a_single_run_to_the_byte() {
    let (shell, race) = (Shell::new(), race());
    let single = shell.ok(&format!("{race} --threads 1"));
    assert_eq!(shell.ok(&format!("{race} --threads 3")), single);
    let shards = [(1, "a"), (2, "a"), (3, "b")]
        .map(|(k, dir)| shell.start(&format!("{race} --shard {k}/3 --work-dir {dir}")));
    assert!(
        shards
            .map(finish)
            .iter()
            .all(|run| run.status == Some(0) && run.out.is_empty())
    );
    let merged = shell.run(&format!("{race} --merge a b"));
    assert!(
        merged.err.contains("24 of 24 fits are done"),
        "{}",
        merged.err
    );
    assert_eq!(merged.out, single);
}

#[test]
fn a_killed_run_resumes_and_other_work_is_refused() {
    let shell = Shell::new();
    let race = race().replace("--burn 20", "--burn 400");
    let mut child = shell.start(&format!("{race} --work-dir w --threads 1"));
    wait_until(&mut child, || shell.path("w/model2-row121").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    shell.write("w/model0-row121", "damaged");
    let resumed = shell.run(&format!("{race} --work-dir w"));
    assert!(
        resumed.err.contains("of 24 fits are done"),
        "{}",
        resumed.err
    );
    assert_eq!(resumed.out, shell.ok(&race));
    for other in ["--seed 2", "--to 2022-08", "--lags 1", "--window 60"] {
        shell.fails(
            &format!("{race} --work-dir w {other}"),
            1,
            &["other data or settings"],
        );
    }
}

#[test]
fn a_log_score_beyond_the_paths_gets_a_note() {
    let shell = Shell::new();
    let notes = |last: f64| {
        let value = |t| if t == 49 { last } else { noise(t, 0) };
        shell.write_series("d.csv", "A", 50, |t| value(t).to_string());
        let fit = "--models minnesota --constant-variance --burn 50 --draws 50";
        shell
            .run(&format!("backtest d.csv {fit} --first 2004-01"))
            .err
    };
    assert!(notes(9.0).contains("for 1 of the forecasts the outcome lies beyond"));
    assert!(!notes(2.0).contains("lies beyond"));
}

#[test]
fn an_impossible_first_window_names_the_model_and_the_date() {
    Shell::new().fails(
        &format!("backtest {DATA} --first 2012-05"),
        1,
        &["bavart", "2012-05", "too few rows"],
    );
}

#[test]
fn the_hybrid_is_advised_only_in_place_of_bavart() {
    let shell = Shell::new();
    for (models, is_advised) in [
        ("bavart", true),
        ("hybrid", false),
        ("bavart,hybrid", false),
        ("tvar", false),
    ] {
        let err = shell
            .run(&format!(
                "backtest {DATA} --trees 5 --burn 0 --draws 6 --first 2022-02 --models {models}"
            ))
            .err;
        let warning = err
            .lines()
            .find(|line| line.contains("poor convergence"))
            .unwrap();
        assert!(
            models
                .split(',')
                .all(|model| warning.contains(&format!("{model} ("))),
            "{warning}"
        );
        assert_eq!(
            warning.contains("or the model hybrid"),
            is_advised,
            "{warning}"
        );
    }
}
