//! Default runs converge or say that they have not, and misleading results come with a warning.

use std::io::{BufRead, BufReader};

use bavart_core::{Normal, Stream};
use bavart_io::{FitOptions, Posterior, Run, RunErrorKind, Table};

use crate::shell::{DATA, QUICK, Shell, column};

/// Two series that each follow `y = slope y(-1) + e`.
fn autoregression(rows: usize, slope: f64) -> Vec<[f64; 2]> {
    let (mut rng, normal) = (Stream::new(13, 0), Normal::new(0.0, 1.0).unwrap());
    let mut y = [0.0; 2];
    let mut step = |_| {
        y = y.map(|last| slope * last + normal.sample(&mut rng));
        y
    };
    (0..rows).map(&mut step).collect()
}

fn with_autoregression(rows: usize, slope: f64) -> Shell {
    let (shell, y) = (Shell::new(), autoregression(rows, slope));
    shell.write_series("d.csv", "A,B", rows, |t| format!("{},{}", y[t][0], y[t][1]));
    shell
}

fn extremes(diagnosis: &str) -> (f64, f64) {
    let draws = [
        column(diagnosis, "", "ess_bulk"),
        column(diagnosis, "", "ess_tail"),
    ]
    .concat();
    let rhat = column(diagnosis, "", "rhat")
        .into_iter()
        .fold(0.0, f64::max);
    (rhat, draws.into_iter().fold(f64::INFINITY, f64::min))
}

/// Trees that seldom grow or shrink are cheap, and their number of splits mixes slowly.
const SLOW: &str = "d.csv --trees 10 --moves 0.02,0.02,0.9,0.06 --lags 1 --constant-variance";

#[test]
fn a_default_fit_runs_until_it_converges_and_says_how_to_repeat_it() {
    let shell = with_autoregression(80, 0.5);
    let run = shell.run(&format!("diagnose {SLOW}"));
    let (rhat, draws) = extremes(&run.out);
    assert!(rhat <= 1.01 && draws >= 400.0, "{rhat} {draws}");
    assert!(
        run.err.lines().count() == 1 && run.err.starts_with("note:"),
        "{}",
        run.err
    );
    let flags = run
        .err
        .split(": ")
        .last()
        .unwrap()
        .strip_suffix(" repeats this run\n")
        .unwrap();
    assert_eq!(
        shell.ok(&format!("diagnose {SLOW} {flags} --threads 1")),
        run.out
    );

    shell.ok(&format!("fit {SLOW} -o default"));
    shell.ok(&format!("fit {SLOW} {flags} -o repeated"));
    shell.ok(&format!("fit {SLOW} --draws 1000 -o later"));
    let (rhat, draws) = extremes(&shell.ok("diagnose later"));
    assert!(
        rhat > 1.01 || draws < 400.0,
        "one sampling flag fixes the length"
    );
    shell.ok("fit --resume later --until-converged");
    assert!(
        shell.read("default") == shell.read("repeated")
            && shell.read("default") == shell.read("later")
    );

    let capped = shell.run(&format!(
        "diagnose {SLOW} --burn 2 --draws 10 --max-steps 100"
    ));
    assert!(
        capped
            .err
            .contains("92 steps, as far as the budget goes: --burn 32 --draws 10 --thin 6"),
        "{}",
        capped.err
    );
    shell.fails(
        &format!("diagnose {SLOW} --max-steps 100"),
        2,
        &["at least 2000"],
    );
    shell.fails(
        "diagnose later --until-converged",
        2,
        &["add --until-converged to `bavart fit --resume later`"],
    );
    shell.fails(
        "backtest d.csv --first 2005 --until-converged",
        2,
        &["one length"],
    );
}

#[test]
fn a_fit_that_is_interrupted_while_it_lengthens_resumes_to_the_same_end() {
    let (shell, y) = (Shell::new(), autoregression(80, 0.5));
    let columns =
        [("A", 0), ("B", 1)].map(|(name, j)| (name, Vec::from_iter(y.iter().map(|y| y[j]))));
    let table = Table::from_columns(1901..1981, columns).unwrap();
    let mut options = FitOptions::default();
    (
        options.trees,
        options.burn,
        options.draws,
        options.max_steps,
    ) = (Some(10), Some(10), Some(10), Some(400));
    let (whole, cut, run) = (shell.path("whole"), shell.path("cut"), Run::default());
    Posterior::fit_to_file(&table, &options, &whole, &run).unwrap();
    let stopped = Run::default();
    let cancel = stopped.cancel.clone();
    // Only the third round and later ones have this many steps.
    let stopped = stopped.on_progress(move |progress| {
        if progress.done == 100 {
            cancel.cancel();
        }
    });
    let error = Posterior::fit_to_file(&table, &options, &cut, &stopped).unwrap_err();
    assert_eq!(error.kind(), RunErrorKind::Cancelled);
    Posterior::resume(&cut, &FitOptions::default(), &cut, &run).unwrap();
    assert!(shell.read("cut") == shell.read("whole"));
}

#[test]
fn the_verdict_follows_every_figure_that_diagnose_lists() {
    let shell = with_autoregression(80, 0.5);
    let mut verdicts = Vec::new();
    for flags in ["--draws 60", "--draws 400", "--draws 400 --thin 20"] {
        let run = shell.run(&format!("diagnose {SLOW} {flags}"));
        let [rhat, bulk, tail] =
            ["rhat", "ess_bulk", "ess_tail"].map(|name| column(&run.out, "", name));
        let poor = (0..rhat.len())
            .filter(|&i| rhat[i] > 1.05 || bulk[i].min(tail[i]) < 100.0)
            .count();
        assert_eq!(
            run.err
                .contains(&format!("settled on {poor} of {} quantities", rhat.len())),
            poor > 0,
            "{}",
            run.err
        );
        assert_eq!(run.err.is_empty(), poor == 0);
        let page = shell.ok(&format!("report {SLOW} {flags} --horizon 1 -o -"));
        assert_eq!(page.contains("is good"), poor == 0);
        verdicts.push(poor == 0);
    }
    assert!(!verdicts[0] && verdicts[2]);
}

#[test]
fn advice_fits_the_cause() {
    let (shell, short) = (
        Shell::new(),
        "--trees 50 --burn 700 --draws 300 --chains 2 --lags 1",
    );
    let advice = |data: &str| {
        shell
            .run(&format!(
                "irf {data} --from 2005 --to 2019 {short} --shock all --horizon 2"
            ))
            .err
    };
    let levels = advice("@us_macro --columns PAYEMS,CPIAUCSL --transform log");
    assert!(
        levels.contains("--joint-every") && !levels.contains("--sampler"),
        "{levels}"
    );
    assert!(levels.contains("the chains disagree on the responses"));
    assert!(advice("@us_yields --columns GS1,GS3,GS5,GS10").contains("--sampler paper"));
    let brief = shell
        .run(&format!("forecast {DATA} {QUICK} --model minnesota"))
        .err;
    assert!(brief.contains("Try longer chains (--until-converged)."));
}

#[test]
fn a_clean_fit_says_nothing() {
    let shell = with_autoregression(300, 0.5);
    for model in ["minnesota", "hybrid --trees 20"] {
        shell.ok(&format!(
            "fit d.csv --model {model} --lags 1 --constant-variance -o m"
        ));
        for question in [
            "forecast m --levels --horizon 24",
            "irf m --shock all --history 2020:2022 --levels",
            "irf m --shock A --hold B --history 2020:2022",
            "volatility m",
        ] {
            assert_eq!(shell.run(question).err, "", "{model}: {question}");
        }
    }
}

#[test]
fn a_few_independent_draws_do_not_pass_for_disagreement() {
    let shell = Shell::new();
    let fit = "@us_yields --transform diff --from 2012 --model flat --constant-variance --lags 1";
    for chains in [1, 2, 4] {
        shell.ok(&format!(
            "fit {fit} --burn 100 --draws 200 --chains {chains} -o m"
        ));
        let run = shell.run("report m --shock all --horizon 8 --max-draws 20 -o page.html");
        assert!(
            run.status == Some(0) && !run.err.contains("disagree"),
            "{chains}: {}",
            run.err
        );
    }
}

#[test]
fn memorised_levels_are_detected() {
    let flags = "--lags 1 --burn 500 --draws 100 --chains 1";
    let says = |shell: &Shell, data: &str| {
        shell
            .run(&format!("forecast {data} {flags}"))
            .err
            .contains("memorised")
    };
    let (shell, levels) = (
        with_autoregression(200, 0.5),
        "@us_macro --from 2005 --to 2019",
    );
    assert!(says(&shell, levels));
    assert!(!says(&shell, &format!("{levels} --model hybrid")));
    assert!(!says(&shell, "d.csv"));
}

#[test]
fn one_path_through_trees_is_flagged_and_the_report_averages() {
    let shell = with_autoregression(600, 0.5);
    shell.ok(
        "fit d.csv --lags 1 --trees 100 --constant-variance --burn 200 --draws 100 --chains 2 -o m",
    );
    for question in ["irf m --shock A --horizon 2", "fevd m --horizon 3"] {
        assert!(
            shell
                .run(question)
                .err
                .contains("one path through the trees"),
            "{question}"
        );
        assert!(
            !shell
                .run(&format!("{question} --history all"))
                .err
                .contains("one path")
        );
    }
    let averaged = shell.ok("irf m --shock A --horizon 2 --history all --units");
    let [mean, sd] = ["mean", "sd"].map(|name| column(&averaged, "A,A,", name));
    assert!((mean[1] - 0.5).abs() < 3.0 * sd[1] && (mean[2] - 0.25).abs() < 3.0 * sd[2]);
    assert!(
        shell
            .ok("report m --horizon 2 -o -")
            .contains("histories ending 2000-01 to 2049-12")
    );
}

#[test]
fn a_mean_that_a_few_paths_dominate_is_flagged() {
    let shell = Shell::new();
    let fit =
        "@us_macro --columns FEDFUNDS,GS10 --transform log --from 1990 --model hybrid --trees 20";
    shell.ok(&format!("fit {fit} --burn 200 --draws 200 --chains 2 -o m"));
    let far = shell.run("forecast m --levels --horizon 24");
    let [mean, median] = ["mean", "q50"].map(|name| column(&far.out, "FEDFUNDS,24,", name)[0]);
    assert!(mean > 10.0 * median);
    assert!(
        far.err
            .contains("dominate the mean or standard deviation of FEDFUNDS"),
        "{}",
        far.err
    );
    assert!(!shell.run("forecast m --horizon 1").err.contains("dominate"));
}

#[test]
fn a_hold_that_leaks_is_flagged() {
    let shell = Shell::new();
    let irf = |flags: &str| {
        shell.run(&format!(
            "irf {DATA} {QUICK} --model minnesota --horizon 0 {flags}"
        ))
    };
    let (free, held) = (irf("--shock GS1"), irf("--shock GS1 --hold GS5"));
    assert_eq!(
        column(&free.out, "GS1,GS10", "mean"),
        column(&held.out, "GS1,GS10", "mean")
    );
    assert!(held.err.contains("would have made still reaches GS10"));
    let before = irf("--shock GS5 --hold GS1").err;
    assert!(
        before.contains("GS1 is held") && before.contains("reaches GS5, GS10"),
        "{before}"
    );
    for flags in [
        "--shock GS1 --hold GS10",
        "--shock GS1 --hold GS5 --hold GS10",
    ] {
        assert!(!irf(flags).err.contains("is held"), "{flags}");
    }
}

#[test]
fn a_reports_plots_state_their_units() {
    let shell = Shell::new();
    let data = "@us_macro --columns INDPRO,UNRATE --transform INDPRO=logdiff --from 2010";
    let page = |flags: &str| {
        shell.ok(&format!(
            "report {data} {QUICK} --model minnesota {flags} -o -"
        ))
    };
    let growth = "Units: percent growth per period (INDPRO); as in the data (UNRATE)";
    let (modelled, levels) = (page(""), page("--levels --size -2"));
    assert!(modelled.contains(&format!("predictive distribution. {growth}")));
    assert!(
        modelled.contains("1 sd, and the series as modelled. Units: percentage points (INDPRO)")
    );
    assert!(levels.contains("predictive distribution. Units: as in the data<"));
    assert!(levels.contains("-2 sd, and the series in levels. Units: percent (INDPRO)"));
    assert!(levels.contains(&format!("without shocks. {growth}")));
}

#[test]
fn units_are_stated_and_years_are_queried() {
    let shell = Shell::new();
    let irf = format!(
        "irf @us_macro --columns INDPRO,PAYEMS,UNRATE --from 2010 {QUICK} --model minnesota --shock INDPRO --horizon 0 --levels"
    );
    let run = shell.run(&format!("{irf} --transform INDPRO=logdiff,PAYEMS=log"));
    let units: Vec<_> = run
        .out
        .lines()
        .map(|line| line.split(',').nth(13).unwrap())
        .collect();
    assert_eq!(units, ["unit", "percent", "log points", "data units"]);
    assert!(
        run.err
            .contains("percent for INDPRO; log points for PAYEMS")
    );
    assert!(
        !shell
            .run(&format!("{irf} --transform logdiff,UNRATE=none"))
            .err
            .contains("units differ")
    );
    for (maturities, is_odd) in [
        ("1,5,10", true),
        ("0.25,1,2", true),
        ("12,60,120", false),
        ("1,6,24", false),
    ] {
        let run = shell.run(&format!(
            "forecast {DATA} {QUICK} --model ns-minnesota --maturities {maturities}"
        ));
        assert_eq!(run.err.contains("look like years"), is_odd, "{maturities}");
    }
}

#[test]
fn the_usual_test_is_flagged_in_short_samples() {
    let shell = with_autoregression(60, 0.5);
    let race = |flags| {
        shell.run(&format!(
            "backtest d.csv --models minnesota,ivar --burn 10 --draws 10 --first 2003 {flags}"
        ))
    };
    let run = race("--horizons 1,6 --origins o.csv");
    assert!(
        run.err
            .contains("at horizon 6, there are too few targets for the dm_p columns")
    );
    let origins = String::from_utf8(shell.read("o.csv")).unwrap();
    let [own, base] = ["ivar,A,6,", "minnesota,A,6,"].map(|rows| column(&origins, rows, "crps"));
    let differences: Vec<_> = own.iter().zip(base).map(|(own, base)| own - base).collect();
    for (name, test) in [
        ("ewc_p_crps", bavart_core::cosine_test(&differences, 6)),
        ("dm_p_crps", bavart_core::diebold_mariano(&differences, 6)),
    ] {
        assert_eq!(column(&run.out, "ivar,A,6,", name), [test.unwrap()]);
    }
    assert!(!race("--horizons 1,2").err.contains("dm_p"));
}

#[test]
fn vast_work_gets_an_estimate_at_once() {
    let shell = Shell::new();
    for line in [
        "irf @us_macro --shock all --horizon 9999 --history all --max-draws 300",
        "fevd @us_macro --method koop --simulations 1000000",
        "forecast @us_macro --burn 900000000",
        "forecast @us_macro --joint-every 1 --burn 2000",
        "backtest @us_macro --first 1970 --burn 100000",
    ] {
        let mut child = shell.start(line);
        let mut lines = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap);
        let estimate = lines.find(|line| line.contains("will take roughly"));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(
            estimate.is_some_and(|line| line.contains("hours") || line.contains("days")),
            "{line}"
        );
    }
}
