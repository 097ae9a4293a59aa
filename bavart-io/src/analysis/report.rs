//! One page of plots.

use bavart_core::{Convergence, Forecast, Summary};

use super::decompose::{Decomposing, first_row};
use super::forecast::{ForecastOptions, Forecasting};
use super::irf::{Band, Bands, Responding};
use super::irf_options::IrfOptions;
use super::preamble::{periods, preamble};
use super::report_gaps::Fans;
use super::summary::{BAND, FAN, quantiles, summarise};
use super::{method, splits, units, volatility};
use crate::fit::Specification;
use crate::notice::Topic;
use crate::posterior::quantities::{NEXT_MEAN, TREE_SHARE};
use crate::posterior::{Answer, Diagnosis, Notices, Posterior};
use crate::report::{
    Captions, Diagnostic, FitReport, Preamble, Response, ScenarioFan, SeriesSummary, Trace,
    Verdict, Volatility,
};
use crate::run_error::RunError;

/// Larger systems show only the first shock, unless asked.
const MOST_DEFAULT_SHOCKS: usize = 4;

/// What a report shows.
///
/// ```
/// let mut options = bavart_io::ReportOptions::new(36);
/// options.title = "Inflation".into();
/// options.irf.shock = vec!["FEDFUNDS".into()];
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The page's title.
    pub title: String,
    /// The fan charts.
    pub forecast: ForecastOptions,
    /// The responses. With no shock named, all of up to four are shown, or else the first.
    /// With no method or history named, a non-linear model's are averaged over all histories.
    pub irf: IrfOptions,
    /// The first date of the historical decomposition, which is among the shocks of `irf`.
    /// Default: the first after the lags.
    pub start: Option<String>,
}

impl ReportOptions {
    /// Forecasts and responses up to `horizon`.
    pub fn new(horizon: usize) -> Self {
        Self {
            title: "Forecasts and impulse responses".into(),
            forecast: ForecastOptions::new(horizon),
            irf: IrfOptions {
                horizon,
                ..IrfOptions::default()
            },
            start: None,
        }
    }
}

impl Default for ReportOptions {
    /// A horizon of 24.
    fn default() -> Self {
        Self::new(24)
    }
}

impl Posterior {
    /// One self-contained page of forecasts, responses and diagnostics.
    pub fn report(&self, options: &ReportOptions) -> Result<Answer<FitReport>, RunError> {
        self.ask(|notices| report(self, options, notices))
    }
}

fn report(
    posterior: &Posterior,
    options: &ReportOptions,
    notices: &mut Notices<'_>,
) -> Result<FitReport, RunError> {
    let identification = match &options.forecast.identification {
        own if own.scheme().is_some() || options.forecast.conditions.driven_by.is_empty() => own,
        _ => &options.irf.identification,
    };
    let mut forecasting = Forecasting::new(posterior, &options.forecast, identification, notices)?;
    let first = first_row(posterior.specification(), options.start.as_deref())?;
    let asked = Responding::new(
        posterior,
        &averaged(posterior.specification(), &options.irf),
        MOST_DEFAULT_SHOCKS,
        notices,
    )?;
    let (free, held) = match asked.experiment.holds.is_empty() {
        true => (asked, None),
        false => (asked.without_holds(), Some(asked)),
    };

    forecasting.identify(posterior, notices)?;
    let decomposing = Decomposing::new(posterior, &free.scheme.clone().distinct(), first);
    let decomposed = decomposing.for_means(&free.shocks);

    let conditioning = forecasting.conditioning.as_ref();
    let fans = Fans::new(posterior, &options.forecast)?;
    let draws = posterior.map(|at, fitted| {
        let held = held
            .as_ref()
            .map(|held| held.measure(at, fitted))
            .transpose()?;
        Ok((
            (
                forecasting.measure(at, fitted)?,
                conditioning.map_or(Ok(Vec::new()), |given| given.measure(at, fitted))?,
                fans.measure(at, fitted)?,
            ),
            free.measure(at, fitted)?,
            held,
            volatility::measure(at, fitted),
            splits::measure(at, fitted),
            decomposing.measure(&decomposed, at, fitted)?,
        ))
    })?;
    let (forecasts, free_draws, held_draws, volatilities, counts, parts): (
        Vec<_>,
        Vec<_>,
        Vec<_>,
        Vec<_>,
        Vec<_>,
        Vec<_>,
    ) = draws.into_iter().collect();
    let (forecasts, given, filled): (Vec<_>, Vec<_>, Vec<_>) = forecasts.into_iter().collect();
    let forecast = forecasting.join(forecasts, notices)?;
    let earlier = notices.list.len();
    let scenario = conditioning
        .map(|all| forecasting.join_given(all, posterior.specification(), given, notices))
        .transpose()?;
    let notes = notices.list[earlier..].iter().filter(|n| !n.is_warning());
    let notes: Vec<_> = notes.map(|n| posterior.run.word(n.message())).collect();
    let held_bands = held
        .map(|held| held.bands(present(held_draws), notices))
        .transpose()?;
    let free_bands = free.bands(free_draws, notices)?;
    let stacks = decomposing.plots(parts, notices)?;

    let (fit, assessment) = (posterior.specification(), posterior.assessment()?);
    let mut report = FitReport::new(settings(posterior, options, &free, notices));
    report.captions = captions(fit, options);
    let reason = posterior.run.word(assessment.reason());
    report.set_verdict(if assessment.is_good() {
        Verdict::good(reason)
    } else {
        Verdict::poor(reason)
    });
    add_series(
        &mut report,
        fit,
        &forecast,
        scenario.as_ref(),
        (&fans, &filled),
    )?;
    let described = conditioning.map(|all| format!("conditions: {}", all.describe()));
    for note in described.into_iter().chain(notes) {
        report.add_scenario_note(format!("{}{}.", note[..1].to_uppercase(), &note[1..]));
    }
    add_quantities(&mut report, posterior.diagnosis()?)?;
    add_volatility(&mut report, fit, &present(volatilities))?;
    let counts = present(counts);
    for (cell, (equation, predictor, lag)) in splits::labels(fit).into_iter().enumerate() {
        report.add_split_count(
            equation,
            predictor,
            lag,
            summarise(&counts, cell)?.quantile(0.5),
        );
    }
    let held = held_bands
        .as_ref()
        .map(|bands| (held_label(&options.irf), bands));
    add_responses(&mut report, fit, &free, &free_bands, held)?;
    for stack in stacks {
        report.add_decomposition(stack);
    }
    Ok(report)
}

/// Unless told otherwise, a non-linear model's responses are averaged over all histories.
fn averaged(fit: &Specification, options: &IrfOptions) -> IrfOptions {
    let mut options = options.clone();
    let simulation = &mut options.simulation;
    if !method::is_linear(fit) && simulation.method.is_none() && simulation.history.is_none() {
        simulation.history = Some("all".into());
    }
    options
}

fn present<T>(draws: Vec<Option<T>>) -> Vec<T> {
    draws.into_iter().flatten().collect()
}

fn held_label(options: &IrfOptions) -> String {
    let holds = options.hold.iter().map(|(name, value)| match value {
        Some(value) => format!("{name}={value}"),
        None => name.clone(),
    });
    format!("held: {}", holds.collect::<Vec<_>>().join(", "))
}

fn settings(
    posterior: &Posterior,
    options: &ReportOptions,
    responding: &Responding<'_>,
    notices: &Notices<'_>,
) -> Preamble {
    let fit = posterior.specification();
    let mut preamble = preamble(&options.title, std::slice::from_ref(fit), &posterior.run);
    let method = method::describe(&responding.experiment, fit);
    preamble.add_setting("Shocks identified by", responding.scheme.describe());
    let of_scheme = notices
        .list
        .iter()
        .filter(|notice| notice.topic() == Topic::Identification && !notice.is_warning());
    for note in of_scheme {
        preamble.add_setting("Identification", posterior.run.word(note.message()));
    }
    preamble.add_setting(
        "Responses",
        format!("shocks of {}; {method}", options.irf.describe()),
    );
    // The verdict has a place of its own, and the sample's notices are in already.
    let of_fit = posterior
        .notices()
        .filter(|notice| ![Topic::Convergence, Topic::Data].contains(&notice.topic()));
    for warning in of_fit
        .chain(&notices.list)
        .filter(|notice| notice.is_warning())
    {
        preamble.add_warning(posterior.run.word(warning.message()));
    }
    preamble
}

fn captions(fit: &Specification, options: &ReportOptions) -> Captions {
    let caption = |unit, levels| units::caption(fit.sample(), unit, levels);
    let (shock, levels) = (options.irf.describe(), options.irf.levels);
    let shown = if levels { "in levels" } else { "as modelled" };
    Captions {
        forecasts: caption(units::of_series, options.forecast.levels),
        responses: format!(
            "A shock of {shock}, and the series {shown}. {}",
            caption(units::of_response, levels)
        ),
        decomposition: caption(units::of_series, false),
    }
}

/// Each series' summary and fan chart.
fn add_series(
    report: &mut FitReport,
    fit: &Specification,
    forecast: &Forecast,
    scenario: Option<&Forecast>,
    (fans, filled): (&Fans<'_>, &[Vec<f64>]),
) -> Result<(), RunError> {
    let (sample, horizon) = (fit.sample(), forecast.horizon());
    let (past, future) = (
        periods(sample.dates().iter().copied()),
        periods((1..=horizon).map(|h| sample.date_after(h))),
    );
    for (series, name) in sample.names().iter().enumerate() {
        let (label, modelled) = fans.observed(series, filled)?;
        let count = modelled.len();
        let (last, summary) = (modelled[modelled.len() - 1], Summary::new(modelled)?);
        let statistics = [
            summary.mean(),
            summary.sd(),
            summary.quantile(0.0),
            summary.quantile(1.0),
            last,
        ];
        report.add_summary(SeriesSummary::new(name, label, count, statistics));
        let fan_of = |forecast: &Forecast| {
            (1..=horizon)
                .map(|h| Ok(quantiles(&forecast.summary(series, h)?, FAN)))
                .collect::<Result<Vec<_>, RunError>>()
        };
        let fan = fan_of(forecast)?;
        for fan in fans.of(series, &fan, filled)? {
            report.add_fan(fan);
        }
        if let Some(given) = scenario.map(fan_of).transpose()? {
            let (title, history) = fans.history(series, filled)?;
            report.add_scenario_fan(ScenarioFan::new(
                title, &past, &history, &future, &given, &fan,
            )?);
        }
    }
    Ok(())
}

/// The table has every series' next mean, and of each other quantity the worst series.
fn add_quantities(report: &mut FitReport, diagnosis: &Diagnosis) -> Result<(), RunError> {
    for (cell, label) in diagnosis.labels.iter().enumerate() {
        if label.quantity == NEXT_MEAN {
            let name = format!("{}: next mean", label.series);
            report.add_trace(Trace::new(name, diagnosis.traces(cell))?);
        } else if label.quantity == TREE_SHARE {
            let share = summarise(&diagnosis.draws, cell)?;
            report.add_tree_share(&label.series, quantiles(&share, BAND));
        }
    }
    let mut shown: Vec<(&str, &String, &Convergence)> = Vec::new();
    for (label, figures) in diagnosis.judged() {
        let entry = (label.quantity, &label.series, figures);
        match shown
            .last_mut()
            .filter(|last| last.0 == entry.0 && last.0 != NEXT_MEAN)
        {
            Some(worst) if worst.2.rhat < figures.rhat => *worst = entry,
            Some(_) => {}
            None => shown.push(entry),
        }
    }
    for (quantity, series, figures) in shown {
        let suffix = if quantity == NEXT_MEAN {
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
) -> Result<(), RunError> {
    let periods = periods(volatility::dates(fit).iter().copied());
    for (equation, name) in fit.equations().into_iter().enumerate() {
        let path =
            volatility::path(fit, draws, equation).map(|summary| Ok(quantiles(&summary?, BAND)));
        report.add_volatility(Volatility::new(
            name,
            &periods,
            &path.collect::<Result<Vec<_>, RunError>>()?,
        )?);
    }
    Ok(())
}

fn add_responses(
    report: &mut FitReport,
    fit: &Specification,
    responding: &Responding<'_>,
    free: &Bands,
    held: Option<(String, &Bands)>,
) -> Result<(), RunError> {
    fn path<const N: usize>(bands: &[Band], probabilities: [f64; N]) -> Vec<[f64; N]> {
        bands
            .iter()
            .map(|band| quantiles(&band.summary, probabilities))
            .collect()
    }
    for (i, shock) in responding.scheme.chosen_names().into_iter().enumerate() {
        for (series, name) in fit.sample().names().iter().enumerate() {
            let response = Response::new(
                shock,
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
