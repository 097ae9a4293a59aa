//! The scalar quantities that are diagnosed and exported.

use bavart_core::{Draw, Error, Fitted, Kind};

use crate::fit::Specification;
use crate::sample::{Sample, View};

pub const NEXT_MEAN: &str = "next_mean";
const NOWCAST: &str = "nowcast";
pub const TREE_SHARE: &str = "tree_share";
/// Larger systems have too many covariance coefficients to list.
const MOST_LISTED_EQUATIONS: usize = 20;

#[derive(Clone, Debug)]
pub struct Label {
    pub quantity: &'static str,
    pub series: String,
    /// Whether it describes how a quarterly series moves from month to month. The data hardly show
    /// that, so it mixes far more slowly than the quarters do.
    pub is_unseen: bool,
}

/// A series' last missing value or quarter. The `next` mean stands for any months still to come.
fn latest_filled(sample: &Sample, draw: &Draw, series: usize, next: f64) -> Option<f64> {
    let view = View {
        series,
        levels: false,
        quarterly: sample.mix(series).is_some(),
    };
    let (mut values, observed) = (sample.completed(series, draw), sample.observed(view));
    if view.quarterly {
        values.resize(values.len() + sample.months_to_quarter_end(), next);
    }
    let seen = sample.seen(view, &values);
    let is_filled =
        |&row: &usize| !seen[row].is_nan() && observed.get(row).is_none_or(|x| x.is_nan());
    (0..seen.len()).rfind(is_filled).map(|row| seen[row])
}

/// Calls `each` with every quantity's name, its series and its value.
fn visit(
    fit: &Specification,
    fitted: &mut Fitted<'_>,
    mut each: impl FnMut(&'static str, &[&str], f64),
) -> Result<(), Error> {
    let (draw, equations, names) = (fitted.draw(), fit.equations(), fit.sample().names());
    let next = fitted.next_mean()?;
    names
        .iter()
        .zip(&next)
        .for_each(|(name, &mean)| each(NEXT_MEAN, &[name], mean));
    for series in (0..names.len()).filter(|&series| fit.sample().is_filled_in(series)) {
        if let Some(value) = latest_filled(fit.sample(), draw, series, next[series]) {
            each(NOWCAST, &[&names[series]], value);
        }
    }
    let shocks = || draw.disturbances().shocks().iter();
    let mut by_equation = |quantity, values: &mut dyn Iterator<Item = f64>| {
        equations
            .iter()
            .zip(values)
            .for_each(|(name, value)| each(quantity, &[name], value));
    };
    by_equation("mean_log_variance", &mut shocks().map(|shock| shock.level));
    if fit.settings().volatility.stochastic {
        by_equation(
            "last_log_variance",
            &mut shocks().filter_map(|shock| shock.log_variances.last().copied()),
        );
        by_equation("persistence", &mut shocks().map(|shock| shock.persistence));
        by_equation(
            "innovation_sd",
            &mut shocks().map(|shock| shock.innovation_sd),
        );
    }
    by_equation(
        "degrees_of_freedom",
        &mut shocks().filter_map(|shock| shock.degrees_of_freedom),
    );
    by_equation(
        "splits",
        &mut draw
            .forests()
            .iter()
            .map(|trees| trees.split_predictors().count() as f64),
    );
    by_equation(TREE_SHARE, &mut draw.tree_shares().iter().copied());
    if let (Some(transition), Some(signal)) =
        (draw.transition(), names.get(fit.settings().signal.series))
    {
        each("threshold", &[signal], transition.location);
        if let Some(slope) = transition.slope {
            each("transition_slope", &[signal], slope);
        }
    }
    if equations.len() <= MOST_LISTED_EQUATIONS {
        let pairs = equations
            .iter()
            .enumerate()
            .flat_map(|(j, later)| equations[..j].iter().map(move |earlier| [*later, *earlier]));
        pairs
            .zip(draw.disturbances().coefficients())
            .for_each(|(pair, &b)| each("covariance_coefficient", &pair, b));
    }
    Ok(())
}

/// What is noted of every draw.
#[derive(Clone, Debug)]
pub struct Measured {
    /// One for each label.
    pub values: Vec<f64>,
    /// The log of each shock's standard deviation, at its average log variance over the sample.
    pub log_sds: Vec<f64>,
}

fn measure(fit: &Specification, fitted: &mut Fitted<'_>) -> Result<Measured, Error> {
    let mut values = Vec::new();
    visit(fit, fitted, |_, _, value| values.push(value))?;
    let log_sds = fitted.draw().disturbances().shocks().iter().map(|shock| {
        let path = &shock.log_variances;
        libm::log(shock.sd(path.iter().sum::<f64>() / path.len() as f64))
    });
    Ok(Measured {
        values,
        log_sds: log_sds.collect(),
    })
}

/// The name and series of each value that [`measure`] gives. A pair of series is joined by a colon.
fn labels(fit: &Specification, fitted: &mut Fitted<'_>) -> Result<Vec<Label>, Error> {
    let (quarterly, mut labels) = (fit.sample().quarterly_names(), Vec::new());
    visit(fit, fitted, |quantity, series, _| {
        let is_unseen = quantity != NOWCAST && series.iter().any(|name| quarterly.contains(name));
        let series = series.join(":");
        labels.push(Label {
            quantity,
            series,
            is_unseen,
        });
    })?;
    debug_assert!(labels.len() <= most(fit));
    Ok(labels)
}

/// The most quantities that [`visit`] finds in a draw of this fit, known before there is one.
pub fn most(fit: &Specification) -> usize {
    let (settings, sample, equations) = (fit.settings(), fit.sample(), fit.equations().len());
    let series = sample.names().len();
    let nowcasts = (0..series).filter(|&j| sample.is_filled_in(j)).count();
    let by_equation = 1
        + 3 * usize::from(settings.volatility.stochastic)
        + usize::from(settings.volatility.student_t)
        + usize::from(settings.kind.has_trees())
        + usize::from(settings.kind == Kind::Hybrid);
    let transition = match settings.kind {
        Kind::Threshold => 1,
        Kind::SmoothTransition => 2,
        _ => 0,
    };
    let pairs = match equations {
        ..=MOST_LISTED_EQUATIONS => equations * (equations - 1) / 2,
        _ => 0,
    };
    series + nowcasts + equations * by_equation + transition + pairs
}

/// The quantities in one chain's draws.
#[derive(Debug, Default)]
pub struct Listing {
    /// Those of the first draw: every draw has the same.
    pub labels: Vec<Label>,
    pub draws: Vec<Measured>,
}

impl Listing {
    pub fn push(&mut self, fit: &Specification, fitted: &mut Fitted<'_>) -> Result<(), Error> {
        if self.draws.is_empty() {
            self.labels = labels(fit, fitted)?;
        }
        self.draws.push(measure(fit, fitted)?);
        Ok(())
    }
}
