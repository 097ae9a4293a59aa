use bavart_io::report::{
    Diagnostic, Fan, FitReport, Preamble, Response, SeriesSummary, Trace, Verdict, Volatility,
};
use roxmltree::Document;

use crate::reading::{body, elements, heights, months, place, plot, shapes, stems, texts};

const QUANTILES: [[f64; 5]; 3] = [
    [0.0, 1.0, 2.0, 3.0, 4.0],
    [1.0, 3.0, 5.0, 7.0, 9.0],
    [2.0, 4.0, 6.0, 8.0, 10.0],
];

fn report() -> FitReport {
    FitReport::new(Preamble::new("Fit"))
}

fn all_heights(svg: &Document, tag: &str) -> Vec<Vec<f64>> {
    shapes(svg, tag)
        .into_iter()
        .map(|shape| heights(svg, shape))
        .collect()
}

#[test]
fn only_sections_with_content_appear() {
    let mut report = report();
    assert!(texts(&body(&report.html()), "h2").is_empty());
    assert!(report.plots().is_empty());

    report.add_tree_share("GDP", [0.1, 0.25, 0.4]);
    report.set_verdict(Verdict::poor("R-hat is 1.3."));
    let html = report.html();
    assert_eq!(texts(&body(&html), "h2"), ["Non-linearity", "Convergence"]);
    assert!(html.contains("Convergence is poor.</strong> R-hat is 1.3."));
    assert_eq!(stems(&report.plots()), ["tree-share"]);
}

#[test]
fn tables_put_numbers_under_their_headings() {
    let mut report = report();
    report.add_summary(SeriesSummary::new(
        "GDP",
        "log",
        80,
        [0.5, 1.25, -3.5, 4.5, f64::NAN],
    ));
    report.add_diagnostic(Diagnostic::new("next_mean", "GDP", 1.0042, 812.4, 950.6));
    let html = report.html();
    let page = body(&html);
    let pairs = texts(&page, "th").into_iter().zip(texts(&page, "td"));
    let pairs: Vec<_> = pairs
        .map(|(heading, cell)| format!("{heading}={cell}"))
        .collect();
    assert_eq!(
        pairs.join(";"),
        "Quantity=next_mean;Series=GDP;R-hat=1.004;Bulk ESS=812;Tail ESS=951;Series=GDP;\
         Transform=log;Observations=80;Mean=0.5000;Std. dev.=1.250;Minimum=−3.500;Maximum=4.500;Last=–"
    );
}

#[test]
fn a_fan_opens_from_the_last_of_the_recent_history() {
    let mut history = vec![500.0; 6];
    history.extend([3.5; 24]);
    let mut report = report();
    report.add_fan(Fan::new("GDP", &months(0..30), &history, &months(30..33), &QUANTILES).unwrap());
    let plots = report.plots();
    let svg = plot(&plots, "forecasts");
    assert_eq!(texts(&svg, "title"), ["Forecasts for 2002-07 to 2002-09"]);
    let outer = [3.5, 0.0, 1.0, 2.0, 10.0, 9.0, 4.0, 3.5];
    let inner = [3.5, 1.0, 3.0, 4.0, 8.0, 7.0, 3.0, 3.5];
    assert_eq!(all_heights(&svg, "polygon"), [outer, inner]);
    assert_eq!(
        all_heights(&svg, "polyline"),
        [vec![3.5, 2.0, 5.0, 6.0], vec![3.5; 24]]
    );
}

/// The share of the vertical axis' 141 pixels that the fan takes, and the plot's texts.
fn fan_after(history: &[f64]) -> (f64, Vec<String>) {
    let mut report = report();
    report.add_fan(Fan::new("GDP", &months(0..24), history, &months(24..27), &QUANTILES).unwrap());
    let plots = report.plots();
    let svg = plot(&plots, "forecasts");
    let rows = |shape: roxmltree::Node| -> Vec<f64> {
        let points = shape.attribute("points").unwrap().split(' ');
        let row = |point: &str| point.split_once(',').unwrap().1.parse().unwrap();
        points.map(row).collect()
    };
    for line in elements(&svg, "polyline") {
        assert!(rows(line).iter().all(|y| (22.0..=163.0).contains(y)));
    }
    let mut fan = rows(elements(&svg, "polygon")[0]);
    fan.sort_by(f64::total_cmp);
    let texts = texts(&svg, "text").into_iter().map(String::from);
    ((fan[fan.len() - 1] - fan[0]) / 141.0, texts.collect())
}

#[test]
fn a_crash_in_the_history_leaves_the_chart_and_a_trend_stays() {
    let mut history = [5.0; 24];
    history[8..13].copy_from_slice(&[-40.0, -320.5, 150.0, 90.0, 35.0]);
    let (share, texts) = fan_after(&history);
    assert!(share > 0.8, "{share}");
    assert!(texts.contains(&"−320.5".into()) && texts.contains(&"150.0".into()));

    let trend: Vec<f64> = (-23..=0).map(|t| 10.0 * f64::from(t)).collect();
    let (_, texts) = fan_after(&trend);
    assert!(texts.contains(&"−200".into()) && !texts.contains(&"−230.0".into()));
}

#[test]
fn the_page_opens_with_the_verdict_and_the_forecasts() {
    let mut preamble = Preamble::new("Fit");
    preamble.add_setting("Lags", "2");
    preamble.add_note("A row was dropped.");
    preamble.add_warning("Paths exploded.");
    let mut report = FitReport::new(preamble);
    report.add_trace(Trace::new("mean", vec![vec![1.0; 4]]).unwrap());
    report.set_verdict(Verdict::poor("R-hat is 1.3."));
    report.add_fan(Fan::new("GDP", &[], &[], &months(0..3), &QUANTILES).unwrap());
    let html = report.html();
    let order = [
        "Convergence is poor.",
        "Paths exploded.",
        "<h2>Forecasts",
        "R-hat is 1.3.",
        "Traces",
        "<h2>Settings",
        "A row was dropped.",
    ];
    assert!(order.map(|text| html.find(text).unwrap()).is_sorted());
}

#[test]
fn responses_are_grouped_by_shock_and_the_held_band_is_dashed() {
    let mut report = report();
    let held = [[0.5, 1.5], [2.5, 3.5], [4.5, 5.5]];
    report.add_response(
        Response::new("VIX", "GDP", &QUANTILES)
            .with_held("rate held", &held)
            .unwrap(),
    );
    report.add_response(Response::new("Oil", "GDP", &QUANTILES));
    report.add_response(Response::new("VIX", "gdp", &QUANTILES));
    let plots = report.plots();
    assert_eq!(
        stems(&plots),
        [
            "responses-vix",
            "responses-vix-gdp",
            "responses-vix-gdp-2",
            "responses-oil"
        ]
    );

    let svg = plot(&plots, "responses-vix-gdp");
    assert!(texts(&svg, "text").contains(&"16–84%, rate held"));
    assert_eq!(
        all_heights(&svg, "polyline"),
        [[2.0, 5.0, 6.0], [0.5, 2.5, 4.5], [1.5, 3.5, 5.5]]
    );
    let dashed: Vec<_> = (shapes(&svg, "polyline").iter())
        .map(|line| line.has_attribute("stroke-dasharray"))
        .collect();
    assert_eq!(dashed, [false, true, true]);
}

#[test]
fn split_counts_that_hardly_differ_stay_pale() {
    let darkest_red = |counts: [f64; 2]| {
        let mut report = report();
        report.add_split_count("a", "x", 1, counts[0]);
        report.add_split_count("a", "y", 1, counts[1]);
        let plots = report.plots();
        let svg = plot(&plots, "split-counts");
        let fills = svg.descendants().filter(|node| node.has_tag_name("rect"));
        let reds = fills.filter_map(|node| node.attribute("fill")?.strip_prefix('#')?.get(..2));
        reds.map(|red| u8::from_str_radix(red, 16).unwrap()).min()
    };
    assert!(darkest_red([51.0, 52.0]).unwrap() > 230);
    assert!(darkest_red([30.0, 52.0]).unwrap() < 130);
}

#[test]
fn a_split_count_lies_in_its_equations_row_and_its_predictors_column() {
    let mut report = report();
    let cells = [("a", "x", 11.0), ("a", "y", 12.0), ("b", "x", 17.0)];
    for (equation, predictor, count) in cells {
        report.add_split_count(equation, predictor, 1, count);
    }
    let plots = report.plots();
    let svg = plot(&plots, "split-counts");
    for (equation, predictor, cell) in [("a", "y", "12"), ("b", "x", "17"), ("b", "y", "–")] {
        let [x, y] = place(&svg, cell);
        assert_eq!(y, place(&svg, equation)[1]);
        assert!((x - place(&svg, predictor)[0]).abs() < 10.0);
    }
}

#[test]
fn a_hundred_long_series_give_a_page_of_bounded_size() {
    let periods = months(0..7000);
    let path: Vec<_> = (0..7000)
        .map(|t| [1.0, 2.0, 3.0].map(|q| q + f64::from(t).sin()))
        .collect();
    let mut report = report();
    for row in 0..100 {
        report.add_volatility(Volatility::new(format!("s{row}"), &periods, &path).unwrap());
        for column in 0..100 {
            report.add_split_count(format!("s{row}"), format!("s{column}"), 1, 7.5);
        }
    }
    let html = report.html();
    assert!(html.len() < 5_000_000, "{}", html.len());
    let page = body(&html);
    assert_eq!(elements(&page, "polygon").len(), 100);
    assert_eq!(
        texts(&page, "text")
            .iter()
            .filter(|text| **text == "7.5")
            .count(),
        10_000
    );
}

#[test]
fn mismatched_lengths_are_named() {
    let (two, three) = (months(0..2), months(2..5));
    let errors = [
        Fan::new("GDP", &two, &[1.0], &three, &QUANTILES).unwrap_err(),
        Fan::new("GDP", &two, &[1.0; 2], &two, &QUANTILES).unwrap_err(),
        Volatility::new("GDP", &two, &[]).unwrap_err(),
        Trace::new("mean", vec![vec![1.0; 4], vec![1.0; 3]]).unwrap_err(),
        Response::new("VIX", "GDP", &QUANTILES)
            .with_held("held", &[])
            .unwrap_err(),
    ];
    assert_eq!(
        errors.map(|error| error.to_string()),
        [
            "the history of GDP has length 1, but needs length 2",
            "the forecast of GDP has length 3, but needs length 2",
            "the volatility of GDP has length 0, but needs length 2",
            "chain 2 of mean has length 3, but needs length 4",
            "the held response of GDP to VIX has length 0, but needs length 3",
        ]
    );
}
