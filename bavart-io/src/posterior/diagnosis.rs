//! Every listed quantity in every draw, and how well its chains agree.

use bavart_core::{Convergence, Error};

use super::quantities::{Label, Listing};

/// Chains that run until they converge stop at these figures.
const AIMED_RHAT: f64 = 1.01;
const AIMED_DRAWS: f64 = 400.0;

#[derive(Debug)]
pub(crate) struct Diagnosis {
    pub labels: Vec<Label>,
    /// For each draw, chain after chain, a value for each label.
    pub draws: Vec<Vec<f64>>,
    /// One for each label; none if the chains are too short to judge.
    pub figures: Vec<Convergence>,
    /// Each shock's standard deviation, as a geometric mean over time and over the draws.
    pub shock_sds: Vec<f64>,
    chains: usize,
}

impl Diagnosis {
    /// From a listing for each chain.
    pub fn new(mut listings: Vec<Listing>) -> Result<Self, Error> {
        let (labels, chains) = (std::mem::take(&mut listings[0].labels), listings.len());
        let draws = Vec::from_iter(listings.into_iter().flat_map(|listing| listing.draws));
        let mean =
            |j: usize| draws.iter().map(|draw| draw.log_sds[j]).sum::<f64>() / draws.len() as f64;
        let mut diagnosis = Self {
            labels,
            shock_sds: (0..draws[0].log_sds.len())
                .map(|j| libm::exp(mean(j)))
                .collect(),
            draws: draws.into_iter().map(|draw| draw.values).collect(),
            figures: Vec::new(),
            chains,
        };
        if diagnosis.draws.len() / chains >= Convergence::LEAST_DRAWS {
            let judge = |cell| Convergence::of(&diagnosis.traces(cell));
            diagnosis.figures = (0..diagnosis.labels.len())
                .map(judge)
                .collect::<Result<_, _>>()?;
        }
        Ok(diagnosis)
    }

    /// The trace in each chain of quantity number `cell`.
    pub fn traces(&self, cell: usize) -> Vec<Vec<f64>> {
        self.draws
            .chunks(self.draws.len() / self.chains)
            .map(|chain| chain.iter().map(|draw| draw[cell]).collect())
            .collect()
    }

    pub fn judged(&self) -> impl Iterator<Item = (&Label, &Convergence)> + Clone {
        self.labels.iter().zip(&self.figures)
    }

    /// Those that the verdict rests on: all but the unseen months of quarterly series.
    pub fn decisive(&self) -> impl Iterator<Item = (&Label, &Convergence)> {
        self.judged().filter(|(label, _)| !label.is_unseen)
    }

    /// Their largest R-hat, and their fewest effective draws.
    pub fn extremes(&self) -> (f64, f64) {
        self.decisive()
            .fold((0.0, f64::INFINITY), |(rhat, draws), (_, figure)| {
                (figure.rhat.max(rhat), fewest_draws(figure).min(draws))
            })
    }

    /// Whether longer chains are of no more use. With few kept draws, no thinning can give the
    /// aimed number, so half of them will do.
    pub fn meets_aim(&self) -> bool {
        let (rhat, fewest) = self.extremes();
        rhat <= AIMED_RHAT && fewest >= AIMED_DRAWS.min(self.draws.len() as f64 / 2.0)
    }
}

/// The effective draws in the bulk or in the tails, whichever are fewer.
pub fn fewest_draws(figure: &Convergence) -> f64 {
    figure.ess_bulk.min(figure.ess_tail)
}
