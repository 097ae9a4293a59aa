//! What the commands print.

use crate::shell::{DATA, QUICK, Shell, column, noise};

#[test]
fn columns_are_the_promised_ones() {
    let shell = Shell::new();
    shell.ok(&format!("fit {DATA} {QUICK} --model hybrid -o m"));
    for (command, columns) in [
        (
            "forecast m",
            "series,horizon,date,mean,sd,q05,q16,q50,q84,q95",
        ),
        (
            "irf m --shock GS1",
            "shock,series,horizon,mean,sd,q05,q16,q50,q84,q95",
        ),
        ("fevd m", "series,shock,horizon,share"),
        ("importance m", "equation,predictor,lag,median,mean"),
        ("volatility m", "series,date,mean,q16,q50,q84"),
        ("nonlinearity m", "series,mean,q16,q50,q84"),
        ("diagnose m", "quantity,series,rhat,ess_bulk,ess_tail"),
        ("draws m", ".chain,.iteration,.draw,next_mean[GS1]"),
    ] {
        assert!(shell.ok(command).starts_with(columns), "{command}");
    }
    assert!(shell.ok("forecast m").contains("\nGS1,1,2022-10,"));
    assert!(
        shell
            .ok("volatility m")
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("GS1,2012-03,")
    );
    let json: serde_json::Value =
        serde_json::from_str(&shell.ok("forecast m --format json")).unwrap();
    assert_eq!(
        json[0]["mean"],
        column(&shell.ok("forecast m"), "GS1,1,", "mean")[0]
    );
}

#[test]
fn threads_and_kernels_change_no_byte_and_the_seed_does() {
    if format!("{:?}", bavart_std::fastest_kernel()) == format!("{:?}", bavart_core::PortableKernel)
    {
        // The test harness would hide `eprintln!`.
        let note = b"NOT COMPARED: this CPU runs only the portable kernel\n";
        std::io::Write::write_all(&mut std::io::stderr(), note).unwrap();
    }
    let shell = Shell::new();
    for model in [
        "bavart",
        "hybrid --sparse --student-t",
        "minnesota",
        "tvp",
        "ivar",
        "stvar",
        "tvar",
    ] {
        let line = format!("forecast {DATA} {QUICK} --model {model}");
        let first = shell.ok(&format!("{line} --threads 1"));
        for other in ["--threads 2", "--threads 5", "--kernel portable"] {
            assert_eq!(
                shell.ok(&format!("{line} {other}")),
                first,
                "{model} {other}"
            );
        }
        assert_ne!(shell.ok(&format!("{line} --seed 2")), first);
    }
}

#[test]
fn levels_add_the_changes_to_the_last_level() {
    let shell = Shell::new();
    let line = format!("forecast {DATA} {QUICK} --horizon 3");
    let changes = column(&shell.ok(&line), "GS10", "mean");
    let levels = column(&shell.ok(&format!("{line} --levels")), "GS10", "mean");
    assert!((levels[2] - 3.52 - changes.iter().sum::<f64>()).abs() < 1e-9);

    let line = format!("irf {DATA} {QUICK} --horizon 3 --shock GS1");
    let changes = column(&shell.ok(&line), "GS1,GS10", "mean");
    let levels = column(&shell.ok(&format!("{line} --levels")), "GS1,GS10", "mean");
    assert!((levels[3] - changes.iter().sum::<f64>()).abs() < 1e-9);
}

#[test]
fn koops_method_takes_the_futures_that_it_needs() {
    let shell = Shell::new();
    let design = "--method koop --horizon 3";
    // A small shock seldom crosses a cut, so its response needs many futures.
    let shock = "--shock GS1 --size 0.1";
    let irf = |flags: &str| shell.run(&format!("irf {DATA} {QUICK} {design} {shock} {flags}"));
    let error = |csv: &str| {
        let norm = |name| {
            column(csv, "GS1,GS10,", name)
                .iter()
                .fold(0.0, |a: f64, x| a.hypot(*x))
        };
        norm("simulation_sd") / norm("sd")
    };
    let (few, chosen) = (irf("--simulations 16"), irf(""));
    assert!(error(&few.out) > 0.3 && few.err.contains("warning: with 16 futures"));
    assert!(
        error(&chosen.out) < 0.3 && chosen.err.contains("note: with"),
        "{}",
        chosen.err
    );
    assert!(!chosen.err.contains("with 256 futures"), "{}", chosen.err);
    assert_eq!(chosen.err.matches("poor convergence").count(), 1);
    let linear = irf("--model minnesota --against -1").err;
    assert!(
        linear.contains("256 futures per draw, simulation error is at most 0%"),
        "{linear}"
    );
    let shares = shell.run(&format!("fevd {DATA} {QUICK} {design}"));
    assert!(
        shares.status == Some(0) && shares.err.contains("note: with"),
        "{}",
        shares.err
    );
    let few = shell.run(&format!("fevd {DATA} {QUICK} {design} --simulations 2"));
    assert!(few.err.contains("raises the small shares"), "{}", few.err);
}

#[test]
fn a_hybrid_with_one_lag_is_advised_to_take_two() {
    let run = Shell::new().run(&format!("forecast {DATA} {QUICK} --model hybrid --lags 1"));
    assert!(run.err.contains("try --lags 2"), "{}", run.err);
}

#[test]
fn responses_respect_order_holds_and_units() {
    let shell = Shell::new();
    shell.ok(&format!("fit {DATA} {QUICK} --model hybrid -o m"));
    for method in ["paper", "koop --simulations 8 --history all"] {
        for hold in ["GS10", "GS10=0"] {
            let csv = shell.ok(&format!(
                "irf m --shock GS5 --size -0.25 --units --hold {hold} --method {method}"
            ));
            assert_eq!(column(&csv, "GS5,GS1,0,", "sd"), [0.0]);
            assert_eq!(column(&csv, "GS5,GS1,0,", "mean"), [0.0]);
            assert!((column(&csv, "GS5,GS5,0,", "mean")[0] + 0.25).abs() < 1e-12);
            assert!(column(&csv, "GS5,GS10,", "sd").iter().all(|&sd| sd == 0.0));
            assert!(column(&csv, "GS5,GS1,1,", "sd")[0] > 0.0);
        }
    }
    let shares = column(&shell.ok("fevd m --horizon 4"), "GS10,", "share");
    assert!((0..4).all(|h| (shares.iter().skip(h).step_by(4).sum::<f64>() - 1.0).abs() < 1e-12));
    let linear = shell.ok(&format!(
        "irf {DATA} {QUICK} --model minnesota --shock GS1 --against -3"
    ));
    assert!(column(&linear, "GS1,", "sd").iter().all(|&sd| sd < 1e-12));
}

#[test]
fn exported_trees_add_up_to_the_conditional_mean() {
    let shell = Shell::new();
    shell.ok(&format!("fit {DATA} {QUICK} -o m"));
    let (data, trees) = (shell.ok(&format!("data {DATA}")), shell.ok("trees m"));
    let draws: serde_json::Value = serde_json::from_str(&trees).unwrap();
    let equation = &draws[0]["equations"][2];
    let mut sum = equation["baseline"].as_f64().unwrap();
    for mut node in equation["trees"].as_array().unwrap() {
        while let Some(name) = node["predictor"].as_str() {
            let past = column(&data, "", name);
            let value = past[past.len() - node["lag"].as_u64().unwrap() as usize];
            node = &node[if value <= node["threshold"].as_f64().unwrap() {
                "left"
            } else {
                "right"
            }];
        }
        sum += node["value"].as_f64().unwrap();
    }
    assert!((sum - column(&shell.ok("draws m"), "2,20,", "next_mean[GS10]")[0]).abs() < 1e-12);
}

#[test]
fn exogenous_series_need_and_follow_their_future_path() {
    let shell = Shell::new();
    shell.write_series("d.csv", "Y,Z", 120, |t| {
        format!("{},{}", 2.0 * noise(t, 0) + 0.01 * noise(t, 1), noise(t, 0))
    });
    shell.write("f.csv", "date,Z\n2010-01,0.5\n2010-02,-1\n");
    let line = "forecast d.csv --exogenous Z --model minnesota --burn 50 --draws 50";
    shell.fails(
        &format!("{line} --horizon 2"),
        1,
        &["Z", "2010-01", "--future"],
    );
    shell.fails(
        &format!("{line} --horizon 3 --future f.csv"),
        1,
        &["2010-03"],
    );
    let means = column(
        &shell.ok(&format!("{line} --horizon 2 --future f.csv")),
        "Y",
        "mean",
    );
    assert!(
        (means[0] - 1.0).abs() < 0.02 && (means[1] + 2.0).abs() < 0.02,
        "{means:?}"
    );
}

#[test]
fn factor_models_report_yields_and_shock_factors() {
    let shell = Shell::new();
    shell.ok(&format!("fit @us_yields --from 2012 --transform diff {QUICK} --model ns-tvar --maturities 3,12,36,60,120 -o m"));
    assert_eq!(
        column(&shell.ok("forecast m --horizon 1"), "", "mean").len(),
        5
    );
    let impact = column(
        &shell.ok("irf m --shock curvature --units --horizon 0"),
        "curvature,GS3,",
        "mean",
    )[0];
    let x = 0.0609 * 36.0_f64;
    assert!((impact - ((1.0 - (-x).exp()) / x - (-x).exp())).abs() < 1e-12);
    shell.fails("irf m --shock GS1", 1, &["level, slope and curvature"]);
}

#[test]
fn poor_convergence_gets_one_warning_with_the_series_and_a_remedy() {
    let run = Shell::new()
        .run("forecast @us_macro --columns CPIAUCSL,GS10 --trees 20 --burn 10 --draws 30");
    assert_eq!(
        (run.status, run.err.lines().count()),
        (Some(0), 1),
        "{}",
        run.err
    );
    assert!(
        ["warning", "CPIAUCSL", "--model hybrid"]
            .iter()
            .all(|word| run.err.contains(word))
    );
    let run = Shell::new().run(&format!("forecast {DATA} --model minnesota --horizon 6"));
    assert!(
        run.status == Some(0) && !run.err.contains("warning"),
        "{}",
        run.err
    );
}

#[test]
fn names_stay_text_in_the_report_and_in_csv() {
    let shell = Shell::new();
    shell.write_series("d.csv", "<b>x</b>,=1+1", 40, |t| {
        format!("{},{}", noise(t, 0), noise(t, 1))
    });
    shell.ok(&format!(
        "report d.csv {QUICK} --model hybrid --hold =1+1 -o r.html --svg plots"
    ));
    let page = String::from_utf8(shell.read("r.html")).unwrap();
    assert!(page.contains("&lt;b&gt;x") && !page.contains("<b>x") && page.contains("held: =1+1"));
    assert!(
        shell
            .read("plots/forecasts.svg")
            .trim_ascii_end()
            .ends_with(b"</svg>")
    );
    assert!(
        shell
            .ok(&format!("forecast d.csv {QUICK}"))
            .contains("\n'=1+1,")
    );
}
