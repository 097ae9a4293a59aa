//! `bavart report`: one page of plots.

use std::path::PathBuf;

use bavart_core::{Convergence, Forecast, Summary};
use bavart_io::Specification;
use bavart_io::report::{
    Diagnostic, Fan, FitReport, Response, SeriesSummary, Trace, Verdict, Volatility,
};

use crate::analysis::forecast::{Forecasting, PathArgs};
use crate::analysis::responses::{Band, Responding, ShockArgs};
use crate::analysis::{BAND, FAN, quantiles, quantities, splits, summarise, traces, volatility};
use crate::failure::Failure;
use crate::page::{PageFiles, periods, preamble};
use crate::posterior::SourceArgs;

/// Larger systems show only the first shock, unless asked.
const MOST_DEFAULT_SHOCKS: usize = 4;

const EXAMPLES: &str = "\
Examples:
  bavart report @us_yields --transform diff --model hybrid --levels -o yields.html
  bavart report my.bavart --shock UNC --hold RATE=0 --horizon 36 -o report.html --svg plots";

/// Write one self-contained HTML page of forecasts, responses and diagnostics
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The page to write
    #[arg(short, long, value_name = "PAGE.html")]
    output: PathBuf,
    /// Also write every plot to this directory as SVG
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
    /// The page's title
    #[arg(long, default_value = "Forecasts and impulse responses")]
    title: String,
    /// The horizon of forecasts and responses
    #[arg(long, value_name = "H", default_value_t = 24, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    horizon: u16,
    /// Show levels: undo the transforms, and add up the responses of differenced series
    #[arg(long)]
    levels: bool,
    /// The shocks to trace, or all; may be repeated [default: all of up to four, else the first]
    #[arg(long, value_name = "NAME")]
    shock: Vec<String>,
    #[command(flatten)]
    design: ShockArgs,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let files = PageFiles::new(Some(&args.output), args.svg.as_deref(), args.source.files())?;
    let (posterior, horizon) = (args.source.open()?, usize::from(args.horizon));
    let fit = &posterior.fit;
    let labels = quantities::labels(&posterior)?;
    let forecasting = Forecasting::new(
        &posterior,
        &args.paths,
        args.source.input(),
        horizon,
        args.levels,
    )?;
    let every_shock = ["all".to_owned()];
    let shocks = if args.shock.is_empty() {
        &every_shock[..]
    } else {
        &args.shock
    };
    let most = if args.shock.is_empty() && fit.equations().len() > MOST_DEFAULT_SHOCKS {
        1
    } else {
        usize::MAX
    };
    let held = Responding::new(
        &posterior,
        &args.design,
        (shocks, most),
        horizon,
        args.levels,
    )?;
    let mut free = held.clone();
    free.experiment.holds.clear();
    let held = Some(held).filter(|held| !held.experiment.holds.is_empty());

    let (draws, verdict) = posterior.map_with_verdict(|at, fitted| {
        let held = held
            .as_ref()
            .map_or(Ok(None), |held| held.measure(at, fitted))?;
        let simulated = (
            forecasting.measure(at, fitted)?,
            free.measure(at, fitted)?,
            held,
        );
        Ok((
            quantities::measure(fit, fitted)?,
            volatility::measure(at, fitted),
            splits::measure(at, fitted),
            simulated,
        ))
    })?;
    let (scalars, volatilities, counts, simulated): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
        draws.into_iter().collect();
    let (forecasts, free_draws, held_draws): (Vec<_>, Vec<_>, Vec<_>) =
        simulated.into_iter().collect();
    let forecast = forecasting.join(&posterior, forecasts)?;

    let mut preamble = preamble(&args.title, std::slice::from_ref(fit));
    preamble.add_setting(
        "Responses",
        format!(
            "shocks of {}; {}",
            args.design.describe(),
            free.describe(fit)
        ),
    );
    preamble.add_setting(
        "Plots show",
        if args.levels {
            "levels"
        } else {
            "the series as modelled"
        },
    );
    if forecast.exploded() > 0 {
        preamble.add_warning(format!(
            "{} of {} forecast paths exploded.",
            forecast.exploded(),
            forecast.path_count()
        ));
    }
    let mut report = FitReport::new(preamble);
    report.set_verdict(if verdict.is_good {
        Verdict::good(verdict.reason)
    } else {
        Verdict::poor(verdict.reason)
    });
    add_series(&mut report, fit, &forecast, horizon, args.levels)?;
    add_quantities(&mut report, fit, &labels, &scalars)?;
    add_volatility(
        &mut report,
        fit,
        &volatilities.into_iter().flatten().collect::<Vec<_>>(),
    )?;
    let counts: Vec<_> = counts.into_iter().flatten().collect();
    for (cell, (equation, predictor, lag)) in splits::labels(fit).into_iter().enumerate() {
        report.add_split_count(
            equation,
            predictor,
            lag,
            summarise(&counts, cell)?.quantile(0.5),
        );
    }
    let held_bands = held
        .map(|held| held.bands(fit.sample(), held_draws))
        .transpose()?;
    let held = held_bands
        .as_deref()
        .map(|bands| (format!("held: {}", args.design.hold.join(", ")), bands));
    add_responses(
        &mut report,
        fit,
        &free,
        &free.bands(fit.sample(), free_draws)?,
        held,
    )?;
    files.write(|| report.html(), || report.plots())
}

/// Each series' summary and fan chart.
fn add_series(
    report: &mut FitReport,
    fit: &Specification,
    forecast: &Forecast,
    horizon: usize,
    levels: bool,
) -> Result<(), Failure> {
    let sample = fit.sample();
    let (past, future) = (
        periods(sample.dates().iter().copied()),
        periods((1..=horizon).map(|h| sample.date_after(h))),
    );
    for (series, (name, transform)) in sample.names().iter().zip(sample.transforms()).enumerate() {
        let column = |values: &[f64]| {
            values
                .iter()
                .copied()
                .skip(series)
                .step_by(sample.names().len())
                .collect::<Vec<_>>()
        };
        let modelled = column(sample.values());
        let (last, summary) = (modelled[modelled.len() - 1], Summary::new(modelled)?);
        let statistics = [
            summary.mean(),
            summary.sd(),
            summary.quantile(0.0),
            summary.quantile(1.0),
            last,
        ];
        report.add_summary(SeriesSummary::new(
            name,
            transform.to_string(),
            past.len(),
            statistics,
        ));
        let fan = (1..=horizon)
            .map(|h| Ok(quantiles(&forecast.summary(series, h)?, FAN)))
            .collect::<Result<Vec<_>, Failure>>()?;
        let history = column(if levels {
            sample.levels()
        } else {
            sample.values()
        });
        report.add_fan(Fan::new(name, &past, &history, &future, &fan)?);
    }
    Ok(())
}

/// The table has every series' next mean, and of each other quantity the worst series.
fn add_quantities(
    report: &mut FitReport,
    fit: &Specification,
    labels: &[(&str, String)],
    draws: &[Vec<f64>],
) -> Result<(), Failure> {
    let mut shown: Vec<(&str, &String, Convergence)> = Vec::new();
    for (cell, (quantity, series)) in labels.iter().enumerate() {
        let chains = traces(draws, fit.chains(), cell);
        if fit.schedule().draws() >= Convergence::LEAST_DRAWS {
            let entry = (*quantity, series, Convergence::of(&chains)?);
            match shown
                .last_mut()
                .filter(|last| last.0 == *quantity && last.0 != quantities::NEXT_MEAN)
            {
                Some(worst) if worst.2.rhat < entry.2.rhat => *worst = entry,
                Some(_) => {}
                None => shown.push(entry),
            }
        }
        match *quantity {
            quantities::NEXT_MEAN => {
                report.add_trace(Trace::new(format!("{series}: next mean"), chains)?)
            }
            quantities::TREE_SHARE => {
                report.add_tree_share(series, quantiles(&summarise(draws, cell)?, BAND))
            }
            _ => {}
        }
    }
    for (quantity, series, figures) in shown {
        let suffix = if quantity == quantities::NEXT_MEAN {
            ""
        } else {
            " (worst)"
        };
        let name = format!("{}{suffix}", quantity.replace('_', " "));
        report.add_diagnostic(Diagnostic::new(
            name,
            series,
            figures.rhat,
            figures.ess_bulk,
            figures.ess_tail,
        ));
    }
    Ok(())
}

fn add_volatility(
    report: &mut FitReport,
    fit: &Specification,
    draws: &[Vec<f64>],
) -> Result<(), Failure> {
    let periods = periods(volatility::dates(fit).iter().copied());
    for (equation, name) in fit.equations().into_iter().enumerate() {
        let path =
            volatility::path(fit, draws, equation).map(|summary| Ok(quantiles(&summary?, BAND)));
        report.add_volatility(Volatility::new(
            name,
            &periods,
            &path.collect::<Result<Vec<_>, Failure>>()?,
        )?);
    }
    Ok(())
}

fn add_responses(
    report: &mut FitReport,
    fit: &Specification,
    responding: &Responding,
    free: &[Vec<Vec<Band>>],
    held: Option<(String, &[Vec<Vec<Band>>])>,
) -> Result<(), Failure> {
    fn path<const N: usize>(bands: &[Band], probabilities: [f64; N]) -> Vec<[f64; N]> {
        bands
            .iter()
            .map(|band| quantiles(&band.summary, probabilities))
            .collect()
    }
    for (i, impulse) in responding.impulses.iter().enumerate() {
        for (series, name) in fit.sample().names().iter().enumerate() {
            let response = Response::new(
                fit.equations()[impulse.series],
                name,
                &path(&free[i][series], [0.16, 0.25, 0.5, 0.75, 0.84]),
            );
            report.add_response(match &held {
                Some((label, bands)) => {
                    response.with_held(label, &path(&bands[i][series], [0.16, 0.84]))?
                }
                None => response,
            });
        }
    }
    Ok(())
}
