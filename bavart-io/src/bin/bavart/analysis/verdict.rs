//! The convergence check that every fit gets.

use bavart_core::{Convergence, Error, Kind};
use bavart_io::Specification;

use super::{listed, traces};
use crate::output;

/// Whether the chains agree on each series' conditional mean in the next period.
#[derive(Debug)]
pub struct Verdict {
    pub is_good: bool,
    /// The figures and, if they are poor, the likely remedy.
    pub reason: String,
}

impl Verdict {
    pub fn new(fit: &Specification, next_means: &[Vec<f64>]) -> Result<Self, Error> {
        if fit.schedule().draws() < Convergence::LEAST_DRAWS {
            let reason = format!(
                "It cannot be judged from fewer than {} draws per chain: raise --draws.",
                Convergence::LEAST_DRAWS
            );
            return Ok(Self {
                is_good: false,
                reason,
            });
        }
        let names = fit.sample().names();
        let judge = |series| Convergence::of(&traces(next_means, fit.chains(), series));
        let figures = (0..names.len()).map(judge).collect::<Result<Vec<_>, _>>()?;
        let worst = figures.iter().map(|figure| figure.rhat).fold(0.0, f64::max);
        let describe = |(name, figure): (&String, &Convergence)| {
            format!(
                "{name} (R-hat {:.2}, {:.0} effective draws)",
                figure.rhat,
                figure.ess_bulk.floor()
            )
        };
        let poor: Vec<_> = names
            .iter()
            .zip(&figures)
            .filter(|(_, figure)| !figure.is_good())
            .map(describe)
            .collect();
        let reason = if poor.is_empty() {
            let fewest = figures
                .iter()
                .map(|figure| figure.ess_bulk)
                .fold(f64::INFINITY, f64::min);
            format!(
                "For next period's conditional means, R-hat is at most {worst:.3} and there are at least {fewest:.0} effective draws."
            )
        } else {
            format!(
                "The chains have not settled on next period's mean of {}. {}",
                listed(&poor),
                remedy(fit, worst)
            )
        };
        Ok(Self {
            is_good: poor.is_empty(),
            reason,
        })
    }

    pub fn warn(&self) {
        if !self.is_good {
            output::warning(format!("poor convergence. {}", self.reason));
        }
    }
}

fn remedy(fit: &Specification, worst_rhat: f64) -> String {
    let schedule = fit.schedule();
    let (burn, draws) = (
        (2 * schedule.burn()).max(1000),
        (4 * schedule.draws()).max(1000),
    );
    let longer = format!("longer chains (--burn {burn} --draws {draws})");
    match fit.settings().kind {
        Kind::Bavart if worst_rhat > 1.2 && schedule.draws() >= 500 => format!(
            "Trees alone mix badly on persistent or nearly collinear series: try --model hybrid, changes instead of levels (--transform), or {longer}."
        ),
        Kind::Bavart => format!("Try {longer}, or --model hybrid, which mixes faster."),
        Kind::Hybrid if fit.settings().lags == 1 => format!(
            "With one lag, the trees must stand in for a series' momentum: try --lags 2, or {longer}."
        ),
        _ => format!("Try {longer}."),
    }
}
