//! An instrument, matched to a sample's dates and judged by its first stage.

use bavart_core::{Instrument, System};

use super::options::IdentificationOptions;
use super::shocks::{IDENTIFYING, Pick, rank, residuals};
use crate::message::{option, option_as};
use crate::notice::Topic;
use crate::posterior::{Notices, Posterior};
use crate::run_error::{RunError, run_error};
use crate::sample::{Outside, Sample};
use crate::text::listed;

/// The draws whose mean errors the first stage explains.
const FIRST_STAGE_DRAWS: usize = 4000;
/// Below this F, an instrument is called weak.
const WEAK: f64 = 10.0;
/// The share of a series' cells, in the instrument's periods, that may be filled without a warning.
const MOST_FILLED: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Instrumented {
    instrument: Instrument,
    /// The instrument's name.
    pub name: String,
    /// The name of the series whose shock it identifies.
    pub series: String,
}

impl Instrumented {
    pub fn new(
        posterior: &Posterior,
        options: &IdentificationOptions,
        name: &str,
        shock: &[String],
        notices: &mut Notices<'_>,
    ) -> Result<Self, RunError> {
        let (fit, history) = (posterior.specification(), posterior.model.history());
        let sample = fit.sample();
        let output = match shock {
            [series] if series != "all" || sample.series(series).is_ok() => {
                sample.series(series)?
            }
            _ => {
                return Err(run_error!(
                    Usage,
                    "an instrument identifies one shock: name the one series that it is a shock to, in {} or a scenario's {}",
                    option("shock"),
                    option("driven_by")
                ));
            }
        };
        let outside = match (&options.instrument_file, fit.instrument()) {
            (Some(table), _) => {
                table
                    .notes()
                    .iter()
                    .for_each(|notice| notices.add(notice.clone()));
                &Outside::new(table, name, sample)?
            }
            (None, Some(kept)) if kept.is_called(name) => kept,
            _ if sample.series(name).is_ok() => {
                return Err(run_error!(
                    Usage,
                    "{name} is in the model, but an instrument comes from outside it"
                ));
            }
            _ => {
                return Err(run_error!(
                    Usage,
                    "the fit does not hold the instrument {name}: give its table in {}, or fit with {}",
                    option("instrument_file"),
                    option_as("instrument", name)
                ));
            }
        };
        let from = match &options.instrument_from {
            Some(date) => sample.rows(&format!("{date}.."))?.start,
            None => 0,
        };
        let (name, first) = (outside.name().to_owned(), from.max(history.lags()));
        let observed: Vec<_> = outside
            .observed()
            .filter(|&(row, _)| row >= first)
            .collect();
        let instrument = Instrument::new(history, output, &observed).map_err(|error| {
            run_error!(
                Data,
                "{name} has {} values from {} to {}: {error}",
                observed.len(),
                sample.dates()[first],
                sample.date_after(0)
            )
        })?;
        Ok(Self {
            instrument,
            name,
            series: sample.names()[output].clone(),
        })
    }

    /// The structures of `count` draws. Says how strong the instrument is.
    pub fn picks(
        &self,
        posterior: &Posterior,
        count: usize,
        notices: &mut Notices<'_>,
    ) -> Result<Vec<Pick>, RunError> {
        posterior.keep_draws()?;
        let draws = posterior.map_some(|at, fitted| {
            let (is_picked, is_judged) = (at.is_among(count), at.is_among(FIRST_STAGE_DRAWS));
            if !is_picked && !is_judged {
                return Ok(None);
            }
            let (residuals, rng) = (residuals(at, fitted)?, &mut at.stream().child(IDENTIFYING));
            let errors = self.instrument.errors(fitted.history(), &residuals)?;
            let pick = Pick {
                draw: rank(at),
                structure: self.instrument.identify(fitted, &residuals, rng)?,
                copies: 1,
            };
            Ok(Some((
                is_picked.then_some(pick),
                is_judged.then_some(errors),
            )))
        })?;
        let (picks, errors): (Vec<_>, Vec<_>) = draws.into_iter().unzip();
        let errors: Vec<_> = errors.into_iter().flatten().collect();
        let mean = |t: usize| errors.iter().map(|draw| draw[t]).sum::<f64>() / errors.len() as f64;
        let means: Vec<_> = (0..self.instrument.rows().len()).map(mean).collect();
        self.report(posterior, &means, notices)?;
        self.warn_of_filled_cells(posterior.specification().sample(), notices);
        Ok(picks.into_iter().flatten().collect())
    }

    /// Cells are filled without the instrument, so they hold nothing of it that the others lack.
    fn warn_of_filled_cells(&self, sample: &Sample, notices: &mut Notices<'_>) {
        let (rows, names) = (self.instrument.rows(), sample.names());
        let is_thin = |series: &usize| {
            let is_filled = |&&row: &&usize| sample.values()[row * names.len() + series].is_nan();
            rows.iter().filter(is_filled).count() as f64 > MOST_FILLED * rows.len() as f64
        };
        let thin: Vec<_> = (0..names.len())
            .filter(is_thin)
            .map(|j| &names[j])
            .collect();
        if !thin.is_empty() {
            notices.warn(Topic::Identification, format!(
                "where {} has values, many cells of {} are filled without regard to it, which pulls their impact towards what the other series predict: use series that are observed then",
                self.name,
                listed(thin)
            ));
        }
    }

    fn report(
        &self,
        posterior: &Posterior,
        errors: &[f64],
        notices: &mut Notices<'_>,
    ) -> Result<(), RunError> {
        let (strength, rows) = (self.instrument.strength(errors)?, self.instrument.rows());
        let dates = posterior.specification().sample().dates();
        let text = format!(
            "in {} periods from {} to {}, {} explains {:.1}% of the surprises in {}: F = {:.2}, robust F = {:.2}",
            rows.len(),
            dates[rows[0]],
            dates[rows[rows.len() - 1]],
            self.name,
            100.0 * strength.r_squared,
            self.series,
            strength.f,
            strength.robust_f
        );
        if strength.f.min(strength.robust_f) < WEAK {
            notices.warn(Topic::Identification, format!(
                "{text}. Below {WEAK} an instrument is weak, and the bands may mislead: find a stronger one, or a series that it moves more"
            ));
        } else {
            notices.note(Topic::Identification, text);
        }
        Ok(())
    }
}
