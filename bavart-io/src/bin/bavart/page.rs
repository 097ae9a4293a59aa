//! What the two HTML reports share: where they go, and the account of the settings.

use std::fs;
use std::path::{Path, PathBuf};

use bavart_core::Kind;
use bavart_io::report::{Period, Plot, Preamble};
use bavart_io::{Date, Destination, Specification};

use crate::failure::Failure;
use crate::output::destination;

/// The places for a page and its plots, checked before the work starts.
#[derive(Debug)]
pub struct PageFiles<'a> {
    page: Option<Destination>,
    plots: Option<&'a Path>,
}

impl<'a> PageFiles<'a> {
    pub fn new(
        page: Option<&Path>,
        plots: Option<&'a Path>,
        inputs: &[PathBuf],
    ) -> Result<Self, Failure> {
        if let Some(directory) = plots {
            fs::create_dir_all(directory).map_err(|error| {
                Failure::Run(format!(
                    "{} cannot be written: {error}",
                    directory.display()
                ))
            })?;
            Destination::new(directory.join("plot.svg"))?;
        }
        Ok(Self {
            page: page.map(|page| destination(page, inputs)).transpose()?,
            plots,
        })
    }

    pub fn write(
        &self,
        html: impl FnOnce() -> String,
        plots: impl FnOnce() -> Vec<Plot>,
    ) -> Result<(), Failure> {
        if let Some(page) = &self.page {
            page.write(|out| out.write_all(html().as_bytes()))?;
        }
        if let Some(directory) = self.plots {
            for plot in plots() {
                Destination::new(directory.join(format!("{}.svg", plot.stem)))?
                    .write(|out| out.write_all(plot.svg.as_bytes()))?;
            }
        }
        Ok(())
    }
}

pub fn periods(dates: impl IntoIterator<Item = Date>) -> Vec<Period> {
    dates
        .into_iter()
        .map(|date| Period::new(date.decimal_year(), date.to_string()))
        .collect()
}

/// The title and the settings of one or more fits that differ only in their model.
pub fn preamble(title: &str, fits: &[Specification]) -> Preamble {
    let (fit, mut preamble) = (&fits[0], Preamble::new(title));
    let (sample, settings, schedule) = (fit.sample(), fit.settings(), fit.schedule());
    let with = |has: fn(Kind) -> bool| {
        fits.iter()
            .map(Specification::settings)
            .find(|settings| has(settings.kind))
    };
    let names: Vec<_> = fits
        .iter()
        .map(|fit| bavart_io::ModelName::from(fit.settings()).to_string())
        .collect();
    preamble.add_setting(
        if fits.len() == 1 { "Model" } else { "Models" },
        names.join(", "),
    );
    preamble.add_setting(
        "Sample",
        format!(
            "{} to {}, {}",
            sample.dates()[0],
            sample.date_after(0),
            sample.frequency()
        ),
    );
    preamble.add_setting("Lags", settings.lags.to_string());
    if let Some(trees) = with(Kind::has_trees).map(|settings| settings.trees) {
        preamble.add_setting(
            "Trees",
            format!(
                "{}{}",
                trees.count,
                if trees.sparse { ", sparse prior" } else { "" }
            ),
        );
    }
    if let Some(settings) = with(|kind| kind == Kind::Bavart) {
        preamble.add_setting("Sampler", format!("{:?}", settings.sampler).to_lowercase());
    }
    if let Some(signal) =
        with(Kind::has_signal).and_then(|settings| sample.names().get(settings.signal.series))
    {
        preamble.add_setting("Signal", signal);
    }
    if !sample.exogenous_names().is_empty() {
        preamble.add_setting("Exogenous", sample.exogenous_names().join(", "));
    }
    let law = if settings.volatility.student_t {
        "Student-t"
    } else {
        "normal"
    };
    let variance = if settings.volatility.stochastic {
        "stochastic volatility"
    } else {
        "constant variance"
    };
    preamble.add_setting("Shocks", format!("{law}, {variance}"));
    let chains = format!(
        "{} of {} draws, after {} steps of burn-in",
        fit.chains(),
        schedule.draws(),
        schedule.burn()
    );
    preamble.add_setting(
        "Chains",
        if schedule.thin() > 1 {
            format!("{chains}, thinned by {}", schedule.thin())
        } else {
            chains
        },
    );
    preamble.add_setting("Seed", fit.seed().to_string());
    preamble.add_setting("bavart version", env!("CARGO_PKG_VERSION"));
    sample
        .notices()
        .iter()
        .for_each(|notice| preamble.add_note(notice));
    preamble
}
