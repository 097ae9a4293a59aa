//! Every command and every model, on small inputs.

use crate::fixtures::{VERSION_2, version_1};
use crate::pins::check;

const DATA: &str = "@us_yields --columns GS1,GS5,GS10 --transform diff --from 2019";
const CHAINS: &str = "--trees 5 --burn 10 --draws 6 --chains 2";

/// No sampler runs here, so no change to one may move these numbers.
#[test]
fn analyses_of_saved_models_and_data() {
    let mut lines = Vec::new();
    for name in version_1().chain(["unfinished"]) {
        // This fixture has an exogenous series.
        let future = if name == "hybrid" {
            " --future future.csv"
        } else {
            ""
        };
        for command in [
            &format!("forecast --horizon 3 --levels{future}"),
            "irf --shock all --horizon 3",
            "irf --shock all --horizon 2 --method koop --simulations 4",
            "fevd --horizon 2",
            "importance",
            "volatility",
            "nonlinearity",
            "diagnose",
            "draws",
            "trees --count 2",
        ] {
            lines.push(format!("{command} {name}.bavart"));
        }
    }
    for command in [
        "forecast",
        "forecast --horizon 2 --paths 3 --format json",
        "forecast --horizon 2 --format table",
        "irf --shock UNRATE --levels --size -2 --units --horizon 4",
        "irf --shock INDPRO --against -1 --history all --horizon 2",
        "irf --shock INDPRO --hold UNRATE --history 2019-03 --horizon 3 --max-draws 5",
        "irf --shock INDPRO --hold UNRATE=0.1 --horizon 3 --format json",
        "irf --shock INDPRO --method koop --horizon 2",
        "fevd --levels --horizon 3",
        "diagnose --acceptance",
        "diagnose --format table",
        "diagnose --format json",
        "report --horizon 4 -o a.html --svg plots",
        "report --horizon 3 --levels --shock UNRATE --title Title -o b.html",
        "irf --shock GDP",
        "forecast --horizon 0",
        "forecast --lags 3",
    ] {
        lines.push(format!("{command} two-chains.bavart"));
    }
    lines.extend(
        [
            "report ns-bavart.bavart --horizon 2 -o c.html",
            "report tvar.bavart --horizon 2 -o d.html",
            "forecast hybrid.bavart",
            "forecast absent.bavart",
            "data @us_yields --from 2021",
            "data @us_macro --columns INDPRO,CPIAUCSL --transform INDPRO=logdiff,CPIAUCSL=yoy --from 2018 --to 2019-12",
            "data @us_yields --frequency quarterly --aggregate mean --from 2018 --to 2021 --format json",
            "data @us_yields --from 2022 --format table",
            "data @us_yields --columns GS2",
            "data gap.csv",
        ]
        .map(String::from),
    );
    for name in VERSION_2 {
        lines.push(format!("forecast {name}.bavart --horizon 2 --levels"));
        lines.push(format!("draws {name}.bavart"));
    }
    lines.push("irf v2-regressors.bavart --shock GS1 --instrument TB3MS --horizon 1".into());
    check("saved", &lines);
}

/// These change with the order of a sampler's random draws.
#[test]
fn fresh_fits() {
    let mut lines = Vec::new();
    for model in [
        "bavart",
        "bavart --sampler paper --thin 2 --seed 9",
        "bavart --sparse --student-t --lags 1",
        "bavart --split-prior 0.8,1 --leaf-shrinkage 3 --cuts 20 --max-leaves 4 --moves 0.3,0.3,0.2,0.2",
        "hybrid",
        "hybrid --level-prior -1,2 --persistence-prior 10,2 --innovation-prior 1,4 --covariance-scale 0.5 --no-floor",
        "minnesota",
        "minnesota --constant-variance",
        "tvp",
        "ivar",
        "stvar",
        "tvar --signal GS5",
        "ns-bavart --maturities 12,60,120",
        "ns-minnesota --maturities 12,60,120 --decay 0.05",
    ] {
        let fit = format!("{DATA} {CHAINS} --model {model}");
        lines.push(format!("forecast {fit} --horizon 2 --levels"));
    }
    for command in [
        "irf --shock GS1 --horizon 2",
        "irf --shock GS1 --horizon 2 --method koop",
        "fevd --horizon 2",
        "importance",
        "volatility",
        "nonlinearity",
        "diagnose",
        "draws",
        "trees",
        "report --horizon 3 -o a.html",
        "forecast --exogenous TB3MS --future future.csv --horizon 3",
        "fit -o new.bavart",
    ] {
        lines.push(format!("{command} {DATA} {CHAINS} --model hybrid"));
    }
    lines.push("fit --resume new.bavart --draws 8".into());
    lines.push("forecast new.bavart --horizon 1".into());
    for name in version_1() {
        lines.push(format!("fit --resume {name}.bavart --draws 9"));
        lines.push(format!("volatility {name}.bavart"));
    }
    let race = format!("backtest {DATA} --trees 5 --burn 10 --draws 10 --first 2022-05");
    lines.extend([
        format!("{race} --models bavart,minnesota --benchmark minnesota --horizons 1,2 --origins origins.csv --report race.html"),
        format!("{race} --models hybrid,tvar --window 30 --format json"),
        format!("{race} --models tvp,ivar --format table"),
        format!("{race} --models stvar --work-dir race --shard 1/2"),
        format!("{race} --models stvar --work-dir race"),
        "forecast @us_macro --columns INDPRO,PAYEMS --from 2017 --trees 5 --burn 10 --draws 6 --horizon 1".into(),
        "forecast @us_macro --columns INDPRO,PAYEMS --transform logdiff --from 2017 --trees 5 --burn 10 --draws 6 --horizon 1".into(),
    ]);
    check("fresh", &lines);
}
