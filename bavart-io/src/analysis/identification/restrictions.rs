//! Restrictions, checked against a sample.

use bavart_core::{Error, Restriction, Restrictions};

use super::options::IdentificationOptions;
use super::syntax::{Claim, Narrative, ResponseRestriction};
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Notices, Posterior};
use crate::run_error::{RunError, run_error};
use crate::text::{listed, quoted};

/// The core's restrictions, and their wording.
#[derive(Clone, Debug)]
pub(super) struct Restricted {
    pub restrictions: Restrictions,
    /// The shocks' names.
    pub names: Vec<String>,
    /// Each restriction as a user writes it.
    pub texts: Vec<String>,
    pub rotations: Option<usize>,
}

/// The number of a restricted shock, whose name may be written in any case.
pub(super) fn find_shock(names: &[String], name: &str) -> Result<usize, RunError> {
    let is_it = |own: &String| own.eq_ignore_ascii_case(name.trim());
    names.iter().position(is_it).ok_or_else(|| {
        run_error!(
            Usage,
            "there is no shock {}: {} names {}",
            quoted(name),
            option("restrict"),
            listed(names)
        )
    })
}

impl Restricted {
    pub fn new(
        posterior: &Posterior,
        options: &IdentificationOptions,
        notices: &mut Notices<'_>,
    ) -> Result<Self, RunError> {
        let fit = posterior.specification();
        let (mut names, mut list, mut texts) = (Vec::new(), Vec::new(), Vec::new());
        for named in &options.restrict {
            let name = named.name.trim();
            if named.restrictions.is_empty() {
                return Err(run_error!(Usage, "the shock {name} has no restrictions"));
            }
            let shock = find_shock(&names, name).unwrap_or(names.len());
            if shock == names.len() {
                names.push(name.to_owned());
            }
            for restriction in &named.restrictions {
                list.push(response(fit, shock, restriction, notices)?);
                texts.push(format!("'{name}: {restriction}'"));
            }
        }
        for story in &options.narrative {
            list.push(narrative(fit, &names, story)?);
            texts.push(format!("'{story}'"));
        }
        let explain = |error| match error {
            Error::Restriction {
                index,
                other: Some(other),
                reason,
            } => {
                run_error!(
                    Usage,
                    "{} contradicts {}: {reason}",
                    texts[index],
                    texts[other]
                )
            }
            Error::Restriction { index, reason, .. } => {
                run_error!(Usage, "{}: {reason}", texts[index])
            }
            error => RunError::usage(error),
        };
        let restrictions = Restrictions::new(posterior.model.history(), &list).map_err(explain)?;
        if options.rotations == Some(0) {
            return Err(run_error!(
                Usage,
                "{} must be at least 1",
                option("rotations")
            ));
        }
        warn_of_twins(&list, &names, notices);
        Ok(Self {
            restrictions,
            names,
            texts,
            rotations: options.rotations,
        })
    }
}

fn response(
    fit: &Specification,
    shock: usize,
    restriction: &ResponseRestriction,
    notices: &mut Notices<'_>,
) -> Result<Restriction, RunError> {
    let sample = fit.sample();
    match *restriction {
        ResponseRestriction::Zero { ref series } => Ok(Restriction::Zero {
            shock,
            output: sample.series(series)?,
        }),
        ResponseRestriction::Sign {
            ref series,
            sign,
            horizons,
            level,
        } => {
            let output = sample.series(series)?;
            let differencing = sample.transforms()[output].differencing();
            if !level && differencing.1 > 0 && horizons.1 >= differencing.0 {
                notices.note(Topic::Options, format!(
                    "{series} is modelled in changes, so {restriction} is about each change: write level({series}) for its level"
                ));
            }
            Ok(Restriction::Response {
                shock,
                output,
                sign,
                horizons,
                cumulation: if level { differencing } else { (1, 0) },
            })
        }
    }
}

fn narrative(
    fit: &Specification,
    names: &[String],
    story: &Narrative,
) -> Result<Restriction, RunError> {
    let Narrative { shock, claim, date } = story;
    let (shock, sample) = (find_shock(names, shock)?, fit.sample());
    let (rows, first) = (sample.rows(date)?, fit.settings().lags);
    if rows.len() > 1 {
        return Err(run_error!(
            Usage,
            "'{story}' covers {} periods: give each date a narrative of its own",
            rows.len()
        ));
    } else if rows.start < first {
        return Err(run_error!(
            Data,
            "'{story}' is too early: after the lags, the first shock is in {}",
            sample.dates()[first]
        ));
    }
    let row = rows.start;
    Ok(match claim {
        &Claim::Sign(sign) => Restriction::Episode { shock, row, sign },
        Claim::Dominates { series } => Restriction::Dominance {
            shock,
            row,
            output: sample.series(series)?,
        },
    })
}

/// Two shocks are told apart if their signs agree on one response and differ on another, so that
/// neither can pass for the other or for its opposite. Zeros and narratives are taken to do so too.
fn warn_of_twins(list: &[Restriction], names: &[String], notices: &mut Notices<'_>) {
    let own = |shock: usize| list.iter().filter(move |one| one.shock() == shock);
    let has_only_signs = |shock| own(shock).all(|one| matches!(one, Restriction::Response { .. }));
    let agreement = |first: &Restriction, second: &Restriction| match (*first, *second) {
        (
            Restriction::Response {
                output,
                sign,
                horizons: a,
                ..
            },
            Restriction::Response {
                output: its,
                sign: other,
                horizons: b,
                ..
            },
        ) if output == its && a.0 <= b.1 && b.0 <= a.1 => Some(sign == other),
        _ => None,
    };
    for (a, b) in (0..names.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let pairs =
            own(a).flat_map(|first| own(b).filter_map(move |second| agreement(first, second)));
        let agreements: Vec<bool> = pairs.collect();
        let differ = agreements.contains(&true) && agreements.contains(&false);
        if !differ && has_only_signs(a) && has_only_signs(b) {
            notices.warn(Topic::Interpretation, format!(
                "the signs do not tell {} from {}, so each may stand in for the other: give them the same sign in one series and opposite signs in another",
                names[a], names[b]
            ));
        }
    }
}
