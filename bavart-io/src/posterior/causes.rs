//! What in the data makes a model mix badly or mislead, and the advice that follows.

use bavart_core::{Error, Kind, LinearYardstick, Model, Sampler};

use super::diagnosis::Diagnosis;
use crate::fit::Specification;
use crate::message::{option, option_as};
use crate::notice::{Notice, Topic};
use crate::text::listed;

/// A series counts as a persistent level from this AR(1) slope on.
const PERSISTENT: f64 = 0.9;
/// Errors count as nearly collinear once the earlier ones explain this share of one.
const COLLINEAR: f64 = 0.9;
/// Up to this R-hat, longer chains are the cheapest cure.
const MILD_RHAT: f64 = 1.2;
/// Shorter chains fail for want of steps, whatever the data.
const FAIR_STEPS: u64 = 1000;
/// Shocks below this share of a linear VAR's show that the trees have fitted noise.
const LEAST_SHOCK_RATIO: f64 = 0.75;
/// Joint moves are advised up to this many rows. Beyond, a useful run takes hours.
const MOST_JOINT_ROWS: usize = 800;
const JOINT_EVERY: usize = 10;

/// What [`advice`] and [`memorising`] compare a fit with. They do so only for BAVART.
pub fn yardsticks(model: &Model) -> Result<Vec<LinearYardstick>, Error> {
    match model.settings().kind {
        Kind::Bavart => LinearYardstick::of(model.history()),
        _ => Ok(Vec::new()),
    }
}

/// The remedy for chains whose worst R-hat is `rhat`.
pub fn advice(fit: &Specification, linear: &[LinearYardstick], rhat: f64) -> String {
    let (settings, hybrid) = (fit.settings(), option_as("model", "hybrid"));
    let longer = format!("longer chains ({})", option("until_converged"));
    if settings.kind == Kind::Hybrid && settings.lags == 1 {
        return format!(
            "With one lag, the trees must stand in for a series' momentum: try {}, or {longer}.",
            option_as("lags", 2)
        );
    }
    if rhat <= MILD_RHAT || fit.schedule().steps() < FAIR_STEPS {
        return match settings.kind {
            Kind::Bavart => format!("Try {longer}, or {hybrid}, which mixes faster."),
            _ => format!("Try {longer}."),
        };
    }
    let is_collinear = linear.iter().any(|series| series.collinearity > COLLINEAR);
    let is_persistent = linear.iter().any(|series| series.persistence >= PERSISTENT);
    let may_join = settings.joint_every == 0 && fit.sample().dates().len() <= MOST_JOINT_ROWS;
    let changes = format!("changes instead of levels ({})", option("transform"));
    match settings.kind {
        Kind::Bavart if is_collinear && settings.sampler == Sampler::Exact => format!(
            "Nearly collinear errors pin each equation's trees to the others': try {hybrid}, or the paper's approximation ({}).",
            option_as("sampler", "paper")
        ),
        Kind::Bavart if is_persistent && may_join => format!(
            "Trees alone mix badly on persistent levels: try {hybrid}, {changes}, or joint moves ({}).",
            option_as("joint_every", JOINT_EVERY)
        ),
        Kind::Bavart if is_persistent => format!(
            "Trees alone mix badly on persistent levels, and their variances may never settle: try {hybrid}, or {changes}."
        ),
        Kind::Bavart => format!("Try {hybrid}, which mixes faster, or {longer}."),
        _ => format!("Try {longer}."),
    }
}

/// Trees can tell the dates of a persistent level apart, and so fit its noise.
pub fn memorising(
    fit: &Specification,
    linear: &[LinearYardstick],
    diagnosis: &Diagnosis,
) -> Option<Notice> {
    let has_levels = linear.iter().any(|series| series.persistence >= PERSISTENT);
    if fit.settings().kind != Kind::Bavart || !has_levels {
        return None;
    }
    let series = fit
        .equations()
        .into_iter()
        .zip(linear)
        .zip(&diagnosis.shock_sds);
    let shrunk: Vec<_> = series
        .map(|((name, linear), sd)| (name, sd / linear.shock_sd))
        .filter(|(_, ratio)| *ratio < LEAST_SHOCK_RATIO)
        .map(|(name, ratio)| format!("{name} ({ratio:.2})"))
        .collect();
    (!shrunk.is_empty()).then(|| Notice::warning(Topic::Interpretation, format!(
        "the trees seem to have memorised the sample, as they do on persistent levels: they leave only a fraction of a linear VAR's shocks in {}. Fans are then too narrow at first, and a shock of one standard deviation is too small. Give shocks in {}, model changes ({}), or use {}",
        listed(shrunk),
        option("units"),
        option("transform"),
        option_as("model", "hybrid")
    )))
}
