//! Questions that meet filled cells.

use crate::shell::{Shell, column, noise};

const GDP: &str = "@us_macro @us_gdp --mixed GDPC1=mean --columns UNRATE,GDPC1 --from 2013 --to 2019-11 \
    --model minnesota --burn 100 --draws 100 --chains 2 --format csv";

#[test]
fn a_condition_that_would_revise_filled_cells_is_flagged() {
    let is_flagged = |flags: &str| {
        let line = format!("forecast {GDP} --transform GDPC1=logdiff --as-modelled {flags}");
        let run = Shell::new().run(&line);
        assert_eq!(run.status, Some(0), "{}", run.err);
        run.err.contains("rests on filled cells")
    };
    assert!(is_flagged("--given GDPC1@2019-Q4=0.5"));
    assert!(!is_flagged("--given GDPC1@2019-Q4=0.5 --reweight"));
    assert!(!is_flagged("--given GDPC1@2020-Q2=0.5"));
}

#[test]
fn a_quarter_that_has_begun_can_be_given_in_logarithms() {
    let shell = Shell::new();
    let figures = shell.ok(&format!("nowcast {GDP} --transform GDPC1=log --levels"));
    let level = column(&figures, "GDPC1,2019-Q4", "q50")[0];
    let given = format!("--given GDPC1@2019-Q4={level} --horizon 1 --reweight");
    let months = shell.ok(&format!("forecast {GDP} --transform GDPC1=log {given}"));
    // Growth is far below 1% a month.
    assert!((column(&months, "GDPC1", "q50")[0] - level.ln()).abs() < 0.01);
}

#[test]
fn an_instrument_that_meets_many_filled_cells_is_flagged() {
    let shell = Shell::new();
    let is_flagged = |first: usize| {
        shell.write_series("d.csv", "A,B,Z", 100, |t| {
            let late = (t >= first).then(|| noise(t, 1).to_string());
            let (a, z) = (noise(t, 0), noise(t, 0) + noise(t, 2));
            format!("{a},{},{z}", late.unwrap_or_default())
        });
        let fit = "--columns A,B --fill --model minnesota --burn 20 --draws 20";
        let run = shell.run(&format!("irf d.csv {fit} --shock A --instrument Z"));
        assert_eq!(run.status, Some(0), "{}", run.err);
        run.err.contains("many cells of B are filled")
    };
    assert!(is_flagged(40) && !is_flagged(5));
}

#[test]
fn a_delay_lengthens_the_overlap_of_forecasts() {
    let shell = Shell::new();
    shell.write_series("d.csv", "A,B", 60, |t| {
        format!("{},{}", noise(t, 0), noise(t, 1))
    });
    let race = "backtest d.csv --models minnesota,flat --burn 10 --draws 10 --first 2003";
    let run = shell.run(&format!("{race} --delay B=2 --origins o.csv"));
    assert!(run.err.contains("at horizon 1, there are too few targets"));
    let origins = String::from_utf8(shell.read("o.csv")).unwrap();
    for (series, overlap) in [("A", 1), ("B", 3)] {
        let rows = ["flat", "minnesota"].map(|model| format!("{model},{series},1,"));
        let [own, base] = rows.each_ref().map(|rows| column(&origins, rows, "crps"));
        let differences: Vec<_> = own.iter().zip(base).map(|(own, base)| own - base).collect();
        let expected = bavart_core::diebold_mariano(&differences, overlap).unwrap();
        assert_eq!(column(&run.out, &rows[0], "dm_p_crps"), [expected]);
    }
}
