//! Missing cells and quarterly series, from a table to the numbers that a user sees.

use bavart_core::Stream;
use bavart_io::{
    BacktestOptions, FitOptions, ForecastOptions, Format, NowcastOptions, Posterior, Race,
    ReportOptions, Results, Run, Sample, Selection, Table,
};
use rand_chacha::rand_core::Rng;

use crate::{assert_fails, csv, read, written};

const NAN: f64 = f64::NAN;
/// From 2000-01 to 2019-11.
const ROWS: usize = 239;

/// A random walk from 100 with steps of this size.
fn walk(seed: u64, sd: f64) -> Vec<f64> {
    let (mut rng, mut level) = (Stream::new(seed, 0), 100.0);
    let mut step = || {
        // Twelve uniforms have variance 1, and are all but normal.
        let sum: f64 = (0..12).map(|_| f64::from(rng.next_u32())).sum();
        level += sd * (sum / f64::from(u32::MAX) - 6.0);
        level
    };
    (0..ROWS).map(|_| step()).collect()
}

fn table(columns: &[(&str, &[f64])]) -> Table {
    let dates = (0..ROWS).map(|row| format!("{}-{:02}", 2000 + row / 12, row % 12 + 1));
    Table::from_columns(dates, columns.iter().copied()).unwrap()
}

/// Quarterly sums, each in its quarter's last month.
fn sums(months: &[f64]) -> Vec<f64> {
    let sum = |row: usize| {
        if row % 3 == 2 {
            months[row - 2..=row].iter().sum()
        } else {
            NAN
        }
    };
    (0..ROWS).map(sum).collect()
}

fn options(mixed: &str) -> FitOptions {
    let mut options = FitOptions::default();
    (options.selection.fill, options.selection.mixed) = (true, mixed.parse().unwrap());
    options.selection.transforms = "diff".parse().unwrap();
    (options.model, options.constant_variance) = (Some("flat".parse().unwrap()), true);
    (options.lags, options.chains) = (Some(1), Some(2));
    (options.burn, options.draws) = (Some(300), Some(500));
    options
}

fn fit(table: &Table, options: &FitOptions) -> Posterior {
    Posterior::fit(table, options, &Run::default()).unwrap()
}

fn nowcast(posterior: &Posterior, levels: bool, monthly: bool) -> Results {
    let mut options = NowcastOptions::default();
    (options.levels, options.monthly) = (levels, monthly);
    (*posterior.nowcast(&options).unwrap()).clone()
}

/// A column of the row that begins with `labels`.
#[track_caller]
fn figure(results: &Results, labels: &str, column: &str) -> f64 {
    let text = written(results, Format::Csv);
    let row = text
        .lines()
        .find(|line| line.starts_with(labels))
        .expect(&text);
    let mut cells = text.lines().next().unwrap().split(',').zip(row.split(','));
    cells
        .find(|cell| cell.0 == column)
        .unwrap()
        .1
        .parse()
        .unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected} ± {tolerance}"
    );
}

/// With 238 changes the estimated sd is off by 5% and a lag's coefficient by 0.065, and 1,000 draws
/// add about as much. The tolerances are four times that.
#[test]
fn a_random_walk_is_bridged_in_a_hole_and_spreads_at_a_ragged_end() {
    let (x, mut y) = (walk(1, 1.0), walk(2, 1.0));
    y[120..123].fill(NAN);
    y[ROWS - 3..].fill(NAN);
    let posterior = fit(&table(&[("x", &x), ("y", &y)]), &options(""));
    let (levels, last) = (nowcast(&posterior, true, false), y[ROWS - 4]);
    assert_eq!(levels.rows().len(), 6);
    for (step, labels) in [(1.0, "y,2010-01"), (2.0, "y,2010-02"), (3.0, "y,2010-03")] {
        assert_near(
            figure(&levels, labels, "mean"),
            y[119] + (y[123] - y[119]) * step / 4.0,
            0.35,
        );
        assert_near(
            figure(&levels, labels, "sd"),
            f64::sqrt(step * (4.0 - step) / 4.0),
            0.25,
        );
    }
    assert_near(figure(&levels, "y,2019-11", "sd"), f64::sqrt(3.0), 0.45);

    let changes = nowcast(&posterior, false, false);
    let across: f64 = (1..=4)
        .map(|month| figure(&changes, &format!("y,2010-0{month}"), "mean"))
        .sum();
    assert_near(across, y[123] - y[119], 1e-9);

    // The forecast of a level starts from each draw's own last level, not from their mean.
    let mut ahead = ForecastOptions::new(1);
    ahead.levels = true;
    let forecast = posterior.forecast(&ahead).unwrap();
    assert_near(figure(&forecast, "y,1,2019-12", "mean"), last, 1.1);
    assert_near(figure(&forecast, "y,1,2019-12", "sd"), 2.0, 0.5);

    // So does a condition: it holds in every path, whatever that draw's last level is.
    ahead
        .conditions
        .given
        .push(format!("y@2019-12>={}", last + 5.0).parse().unwrap());
    let bounded = posterior.forecast(&ahead).unwrap();
    assert!(figure(&bounded, "y,1,2019-12", "q05") >= last + 5.0);
    assert!(figure(&bounded, "y,1,2019-12", "q50") < last + 6.0);
}

/// The unseen months are x and a little noise, so the nowcast has only December left to guess: its
/// level is November's, give or take 1.
#[test]
fn a_quarter_is_nowcast_from_its_months_so_far() {
    let x = walk(3, 1.0);
    let months: Vec<f64> = x
        .iter()
        .zip(walk(4, 0.2))
        .map(|(x, noise)| x + noise)
        .collect();
    let quarters = sums(&months);
    let posterior = fit(&table(&[("x", &x), ("q", &quarters)]), &options("q=sum"));
    let (level, change) = (
        nowcast(&posterior, true, false),
        nowcast(&posterior, false, false),
    );
    assert_eq!((level.rows().len(), change.rows().len()), (1, 1));
    // The noise adds a variance of 0.04 (9 + 4 + 1), and 0.04 × 5 / 9 × 9 / 3 from before October.
    let expected = months[ROWS - 2] + 2.0 * months[ROWS - 1];
    assert_near(figure(&level, "q,2019-Q4", "mean"), expected, 2.0);
    assert_near(figure(&level, "q,2019-Q4", "sd"), 1.3, 0.35);
    let grown = figure(&level, "q,2019-Q4", "mean") - quarters[ROWS - 3];
    assert_near(figure(&change, "q,2019-Q4", "mean"), grown, 1e-9);

    let monthly = nowcast(&posterior, true, true);
    let month = |date: &str| figure(&monthly, &format!("q,{date}"), "mean");
    assert_near(
        month("2010-01") + month("2010-02") + month("2010-03"),
        quarters[122],
        1e-9,
    );
    assert_near(
        month("2019-10") + month("2019-11") + month("2019-12"),
        grown + quarters[ROWS - 3],
        1e-9,
    );
    assert_near(month("2010-02"), months[121], 0.6);

    // A condition on a quarter fixes its sum, the unfinished one too.
    let mut given = ForecastOptions::new(4);
    (given.levels, given.paths) = (true, Some(1));
    let target = (expected + 6.0).round();
    given
        .conditions
        .given
        .push(format!("q@2019-Q4:2020-Q1={target}").parse().unwrap());
    let paths = posterior.forecast(&given).unwrap();
    let mean = |h: usize| figure(&paths, &format!("q,{h}"), "mean");
    assert_near(month("2019-10") + month("2019-11") + mean(1), target, 1e-6);
    assert_near(mean(2) + mean(3) + mean(4), target, 1e-6);

    let forecast = posterior.forecast(&ForecastOptions::new(1)).unwrap();
    let is_said =
        |notice: &bavart_io::Notice| notice.to_string().contains("q is modelled by month");
    assert!(forecast.notices().iter().any(is_said));
    let page = posterior.report(&ReportOptions::new(6)).unwrap().html();
    assert!(
        page.contains("q, quarterly")
            && page.contains("q, unseen monthly")
            && !page.contains("NaN")
    );
}

#[test]
fn a_sample_with_gaps_is_stored_in_both_encodings() {
    let mut x = walk(1, 1.0);
    x[7] = NAN;
    let table = table(&[("x", &x), ("q", &sums(&walk(2, 1.0)))]);
    let sample = Sample::new(&table, &options("q=sum").selection).unwrap();
    let json = serde_json::to_string(&sample).unwrap();
    let bytes = postcard::to_allocvec(&sample).unwrap();
    for loaded in [
        serde_json::from_str::<Sample>(&json).unwrap(),
        postcard::from_bytes(&bytes).unwrap(),
    ] {
        assert_eq!(loaded, sample);
        let missing = |sample: &Sample| Vec::from_iter(sample.values().iter().map(|x| x.is_nan()));
        assert_eq!(missing(&loaded), missing(&sample));
        assert!(loaded.levels()[2 * 6].is_nan());
    }
    for (right, wrong) in [("[[7]", "[[7000]"), ("[null,\"sum\"]", "[\"sum\",null]")] {
        assert!(json.contains(right));
        assert!(serde_json::from_str::<Sample>(&json.replace(right, wrong)).is_err());
    }
}

#[test]
fn monthly_and_quarterly_files_join_as_they_are() {
    let files = || {
        vec![
            read("d,x\n2020-02,1\n2020-03,2\n2020-05,4"),
            read("d,q\n2019-Q4,7\n2020-Q1,9"),
        ]
    };
    assert_fails(Table::join(files()), "`mixed`");
    let table = Table::join_mixed(files()).unwrap();
    assert_eq!(
        csv(&table),
        "date,x,q\n2019-12,,7\n2020-01,,\n2020-02,1,\n2020-03,2,9\n2020-05,4,\n"
    );
    let mut selection = options("q=mean").selection;
    assert_eq!(table.select(&selection).unwrap().value(2, 1), Some(2.0));
    selection.mixed = Default::default();
    assert_fails(
        Sample::new(&table, &selection),
        "q is quarterly among monthly series",
    );
}

#[test]
fn a_skipped_period_is_a_row_to_fill() {
    let table = read("d,x\n2020-01,1\n2020-02,2\n2020-04,4\n2020-05,3\n2020-06,");
    assert_fails(Sample::new(&table, &Selection::default()), "`fill`");
    let mut selection = Selection::default();
    selection.fill = true;
    let sample = Sample::new(&table, &selection).unwrap();
    assert_eq!(
        format!("{:?}", sample.values()),
        "[1.0, 2.0, NaN, 4.0, 3.0]"
    );
}

#[test]
fn faults_name_the_series_and_the_remedy() {
    let x = walk(1, 1.0);
    let refusal = |y: &[f64], options: &FitOptions| {
        Posterior::plan(&table(&[("x", &x), ("y", y)]), options, &Run::default())
            .unwrap_err()
            .to_string()
    };
    let (mut quarters, mut sparse) = (sums(&walk(2, 1.0)), walk(2, 1.0));
    assert!(refusal(&quarters, &options("")).contains("`mixed = y=mean`"));
    let mut switching = options("y=sum");
    switching.model = Some("tvar".parse().unwrap());
    assert!(refusal(&quarters, &switching).contains("tvar cannot fill missing cells"));
    quarters.swap(4, 5);
    assert!(
        refusal(&quarters, &options("y=sum"))
            .contains("y is quarterly, but has a value for 2000-05")
    );
    sparse[8..].fill(NAN);
    assert!(refusal(&sparse, &options("")).contains("y is nearly all missing"));
    assert_fails("y=median".parse::<bavart_io::Mixed>(), "NAME=mean");
}

#[test]
fn a_backtest_replays_the_ragged_end_and_scores_each_month_of_the_quarter() {
    let (mut x, months) = (walk(3, 1.0), walk(5, 1.0));
    x[ROWS - 1] = NAN;
    let (z, mut quarters) = (walk(6, 1.0), sums(&months));
    let race = |x: &[f64], quarters: &[f64]| {
        let mut options = options("q=sum");
        (options.burn, options.draws, options.chains) = (Some(20), Some(20), Some(1));
        let table = table(&[("x", x), ("z", &z), ("q", quarters)]);
        Race::run(
            &table,
            &options,
            &BacktestOptions::new("2019-07"),
            &Run::default(),
        )
        .unwrap()
    };
    let first = race(&x, &quarters);
    let (summary, origins) = (first.summary(), first.by_origin());
    for (labels, month) in [("flat,q,2", 1.0), ("flat,q,1", 2.0), ("flat,q,0", 3.0)] {
        assert_eq!(figure(&summary, labels, "month_of_quarter"), month);
        let outcome = figure(&origins, &format!("{labels},2019-Q3"), "outcome");
        assert_eq!(outcome, quarters[ROWS - 3] - quarters[ROWS - 6]);
    }
    assert_eq!(figure(&summary, "flat,x,0", "n"), 4.0);
    assert!(!written(&summary, Format::Csv).contains("flat,z,0"));

    // At the end of September, neither x for September nor the third quarter is out; August's x is.
    let median = |race: &Race| figure(&race.by_origin(), "flat,q,0,2019-Q3", "median");
    x[ROWS - 3] += 5.0;
    quarters[ROWS - 3] += 5.0;
    assert_eq!(median(&race(&x, &quarters)), median(&first));
    x[ROWS - 4] += 5.0;
    assert_ne!(median(&race(&x, &quarters)), median(&first));
}

#[test]
fn a_saved_model_gives_the_same_nowcast_and_says_what_is_monthly() {
    let table = table(&[("x", &walk(1, 1.0)), ("q", &sums(&walk(2, 1.0)))]);
    let mut options = options("q=sum");
    (options.model, options.trees) = (Some("hybrid".parse().unwrap()), Some(5));
    (options.burn, options.draws) = (Some(10), Some(20));
    let (directory, run) = (tempfile::tempdir().unwrap(), Run::default());
    let (path, fitted) = (directory.path().join("m.bavart"), fit(&table, &options));
    fitted.save(&path).unwrap();
    let opened = Posterior::open(&path, &run).unwrap();
    let text = |posterior| written(&nowcast(posterior, true, true), Format::Csv);
    assert_eq!(text(&opened), text(&fitted));
    assert!(
        opened
            .notices()
            .any(|notice| notice.to_string().contains("q is modelled by month"))
    );
}

#[test]
fn a_hole_that_is_filled_far_outside_its_series_is_warned_of() {
    let warnings = |leap: f64| {
        let (x, mut y) = (walk(1, 1.0), walk(2, 1.0));
        y[100] = NAN;
        y[101..].iter_mut().for_each(|level| *level += leap);
        let posterior = fit(&table(&[("x", &x), ("y", &y)]), &options(""));
        let answer = posterior.nowcast(&NowcastOptions::default()).unwrap();
        let texts = answer.notices().iter().map(ToString::to_string);
        texts
            .filter(|text| text.contains("observed values: y at 2008-05"))
            .count()
    };
    assert_eq!((warnings(0.0), warnings(40.0)), (0, 1));
}
