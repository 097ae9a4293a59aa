//! What a user should know about a set of responses: their convergence, tails, holds and units.

use bavart_core::{Convergence, Error, Experiment, Impulse, Method};

use super::identification::Shocks;
use super::units;
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Notices, Posterior};
use crate::run_error::RunError;
use crate::sample::Sample;
use crate::text::listed;

/// Of a large system, only about this many values are judged.
const MOST_CHECKS: usize = 500;
/// A chain is short if it has under a third of its due, and that due is at least this: chance alone
/// would do so about once in 10,000 times.
const LEAST_DUE: usize = 30;
/// Shorter chains are not judged. With five independent draws in each of four, one value in fifty
/// would pass the bound on R-hat.
const LEAST_LENGTH: usize = 10;

/// Says so if some levels respond in percent, and others on a scale a hundred times smaller.
pub fn note_mixed_units(sample: &Sample, notices: &mut Notices<'_>) {
    let mut relative = units::groups(sample, units::of_response, true);
    relative.retain(|(unit, _)| *unit != "data units");
    if relative.len() > 1 && relative.iter().any(|(unit, _)| *unit == "percent") {
        let groups = relative
            .iter()
            .map(|(unit, names)| format!("{unit} for {}", listed(names)));
        notices.note(Topic::Interpretation, format!(
            "the responses' units differ: {}. A log point or fraction of 0.01 is about one percent",
            groups.collect::<Vec<_>>().join("; ")
        ));
    }
}

/// A held series is overwritten only once its move in the period has been passed on.
pub fn warn_of_leaks(fit: &Specification, experiment: &Experiment, notices: &mut Notices<'_>) {
    let names = fit.equations();
    let is_held = |series: &usize| experiment.holds.iter().any(|hold| hold.series == *series);
    let Some(held) = (0..names.len()).find(is_held) else {
        return;
    };
    let later: Vec<_> = (held..names.len())
        .filter(|series| !is_held(series))
        .map(|series| names[series])
        .collect();
    if !later.is_empty() {
        notices.warn(Topic::Interpretation, format!(
            "{0} is held, but in each period the move that it would have made still reaches {1}, later in the order: put {0} last in {2}",
            names[held],
            listed(later),
            option("columns")
        ));
    }
}

/// The same for identified shocks, whose impacts have no order.
pub fn warn_of_identified_leaks(
    fit: &Specification,
    experiment: &Experiment,
    impulses: &[Impulse],
    shocks: &Shocks,
    notices: &mut Notices<'_>,
) {
    let is_moved = |series: &usize| {
        impulses
            .iter()
            .any(|impulse| shocks.moves(impulse.series, *series))
    };
    let mut held = experiment.holds.iter().map(|hold| hold.series);
    if let Some(series) = held.find(is_moved) {
        let name = fit.equations()[series];
        notices.warn(Topic::Interpretation, format!(
            "{name} is held, but the shock's impact on the other series still includes what {name} would have passed on: to leave that out, name a shock with {name}=0@0 in {}",
            option("restrict")
        ));
    }
}

/// In a non-linear model, says which response has the signs after the impact.
pub fn note_later_signs(
    fit: &Specification,
    experiment: &Experiment,
    impulses: &[Impulse],
    notices: &mut Notices<'_>,
) {
    let all = fit.settings().lags - 1..fit.sample().dates().len();
    let is_that_one = experiment.method == Method::Paper
        && experiment.histories == Some(all)
        && experiment.holds.is_empty()
        && impulses
            .iter()
            .all(|&impulse| impulse == Impulse::new(impulse.series, 1.0));
    let which = "one standard deviation with no other shocks, averaged over all histories";
    notices.note(Topic::Identification, match is_that_one {
        true => format!("these responses, like the signs after the impact, are to {which}"),
        false => format!("the signs after the impact are those of the response to {which}: these responses need not keep them"),
    });
}

/// Warns unless the chains agree on each `path`, of a shock and an output, at its entries 0, 1, 2,
/// 4, 8 and so on. Each draw comes with the number of its chain. The paths are called `what`, and
/// start at the horizon `first`.
pub fn check_convergence<T>(
    posterior: &Posterior,
    draws: &[(usize, T)],
    path: impl Fn(&T, usize, usize) -> &[f64],
    (what, first): (&str, usize),
    shocks: &[&str],
    notices: &mut Notices<'_>,
) -> Result<(), RunError> {
    let chains = match even_chains(draws, posterior.specification().chains()) {
        Ok(chains) => chains,
        Err((chain, count)) => {
            notices.warn(Topic::Convergence, format!(
            "the chains disagree on whether the restrictions can hold: chain {} gives only {count} of the {} draws of the {what}. Run longer chains ({}), or loosen the restrictions",
            chain + 1,
            draws.len(),
            option("until_converged")
        ));
            return Ok(());
        }
    };
    let length = chains[0].len();
    if length < LEAST_LENGTH {
        return Ok(());
    }
    let names = posterior.specification().sample().names();
    let periods = path(&draws[0].1, 0, 0).len();
    let horizons = (0..periods).filter(|h| *h == 0 || h.is_power_of_two());
    let cells: Vec<_> = (0..shocks.len() * names.len())
        .flat_map(|pair| {
            horizons
                .clone()
                .map(move |h| (pair / names.len(), pair % names.len(), h))
        })
        .collect();
    let judge = |&(impulse, output, h): &(usize, usize, usize)| {
        let trace = |chain: &Vec<&T>| {
            Vec::from_iter(chain.iter().map(|draw| path(draw, impulse, output)[h]))
        };
        Ok((
            Convergence::of(&Vec::from_iter(chains.iter().map(trace)))?,
            impulse,
            output,
            h,
        ))
    };
    // An odd stride reaches every horizon.
    let stride = (cells.len() / MOST_CHECKS) | 1;
    let figures = cells
        .iter()
        .step_by(stride)
        .map(judge)
        .collect::<Result<Vec<_>, Error>>()?;
    let (most_rhat, least_draws) = bounds(chains.len(), length);
    let poor = figures
        .into_iter()
        .filter(|(figure, ..)| figure.rhat > most_rhat || figure.ess_bulk < least_draws);
    let Some((worst, impulse, output, h)) = poor.max_by(|a, b| a.0.rhat.total_cmp(&b.0.rhat))
    else {
        return Ok(());
    };
    let mut text = format!(
        "the chains disagree on the {what}. The worst is that of {} to {} at horizon {} (R-hat {:.2}, {:.0} effective draws).",
        names[output],
        shocks[impulse],
        first + h,
        worst.rhat,
        worst.ess_bulk.floor()
    );
    // A fit that is poor has given its remedy already.
    if posterior.assessment()?.is_good() {
        text += &format!(" {}", posterior.advice(worst.rhat)?);
    }
    notices.warn(Topic::Convergence, text);
    Ok(())
}

/// The largest R-hat and the fewest effective draws that pass. Few draws make both figures noisy,
/// and few chains more so. Of independent draws, at most about 2 values in 10,000 fail.
fn bounds(chains: usize, length: usize) -> (f64, f64) {
    let slack = (4.0 / chains as f64).max(1.0);
    (
        (1.0 + 12.0 * slack / length as f64).sqrt().max(1.05),
        ((length * chains) as f64 / (5.0 * slack)).min(100.0),
    )
}

/// The draws of each of `count` chains, thinned evenly to one length. Under restrictions a chain
/// gives draws as its rotations pass, so one may fall short: the error is its number and its draws.
fn even_chains<T>(draws: &[(usize, T)], count: usize) -> Result<Vec<Vec<&T>>, (usize, usize)> {
    let mut chains = vec![Vec::new(); count];
    draws
        .iter()
        .for_each(|(chain, draw)| chains[*chain].push(draw));
    let lengths = chains.iter().map(Vec::len).enumerate();
    let (shortest, length) = lengths
        .min_by_key(|&(_, length)| length)
        .unwrap_or_default();
    let due = draws.len() / count;
    if due >= LEAST_DUE && 3 * length < due {
        return Err((shortest, length));
    }
    for chain in &mut chains {
        *chain = (0..length)
            .map(|i| chain[i * chain.len() / length])
            .collect();
    }
    Ok(chains)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn draws(lengths: &[usize]) -> Vec<(usize, usize)> {
        let chain = |(chain, &length): (usize, &usize)| (0..length).map(move |i| (chain, i));
        lengths.iter().enumerate().flat_map(chain).collect()
    }

    #[test]
    fn a_chain_that_gives_few_draws_is_named() {
        assert_eq!(even_chains(&draws(&[0, 330, 330, 340]), 4), Err((0, 0)));
        assert_eq!(even_chains(&draws(&[330, 330, 3, 340]), 4), Err((2, 3)));
        assert!(even_chains(&draws(&[0, 2, 1, 1]), 4).is_ok());
    }

    #[test]
    fn longer_chains_are_thinned_over_their_whole_length() {
        let draws = draws(&[3, 6]);
        assert_eq!(
            even_chains(&draws, 2).unwrap(),
            [[&0, &1, &2], [&0, &2, &4]]
        );
    }
}
