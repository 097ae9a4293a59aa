//! How often each equation's trees split on each predictor.

use bavart_core::{Fitted, System};
use bavart_io::{ModelName, Specification};

use crate::failure::Failure;
use crate::posterior::{Position, Posterior};

/// Large systems use only as many draws as fill 256 MiB.
const MOST_COUNTS: usize = 1 << 25;

pub fn require_trees(posterior: &Posterior<'_>) -> Result<(), Failure> {
    let name = ModelName::from(posterior.fit.settings());
    if name.kind.has_trees() {
        Ok(())
    } else {
        Err(Failure::Usage(format!(
            "{name} has no trees: this command is for bavart and hybrid"
        )))
    }
}

/// The equation, predictor and lag of each count; none for a model without trees.
pub fn labels(fit: &Specification) -> Vec<(&str, &str, usize)> {
    let equations = fit
        .equations()
        .into_iter()
        .filter(|_| fit.settings().kind.has_trees());
    equations
        .flat_map(|equation| {
            fit.predictors()
                .into_iter()
                .map(move |(name, lag)| (equation, name, lag))
        })
        .collect()
}

pub fn measure(at: Position<'_>, fitted: &Fitted<'_>) -> Option<Vec<f64>> {
    let (forests, predictors) = (fitted.draw().forests(), fitted.history().predictors());
    let cells = forests.len() * predictors;
    at.is_among((MOST_COUNTS / cells.max(1)).max(1)).then(|| {
        let mut counts = vec![0.0; cells];
        for (trees, counts) in forests.iter().zip(counts.chunks_mut(predictors)) {
            trees
                .split_predictors()
                .for_each(|predictor| counts[predictor] += 1.0);
        }
        counts
    })
}
