//! Makes the draws that a fit keeps, and lengthens its chains until they converge.

use std::sync::PoisonError;

use super::diagnosis::Diagnosis;
use super::fit::Posterior;
use super::lengthening::{account, affordable_steps, interim, next_round};
use super::run::Keep;
use super::sampling::{Draws, Sampling, Target};
use crate::fit::Specification;
use crate::run_error::RunError;
use crate::store::Destination;

/// The most that [`Keep::Auto`] holds in memory.
const MOST_KEPT_BYTES: usize = 512 << 20;

impl Posterior {
    /// Makes and keeps the draws, unless they are there. Work that passes over them twice calls
    /// this first.
    pub(crate) fn keep_draws(&self) -> Result<(), RunError> {
        let _fitting = self.fitting.lock().unwrap_or_else(PoisonError::into_inner);
        let is_small = || {
            self.planned
                .draws()
                .saturating_mul(draw_bytes(&self.planned))
                <= MOST_KEPT_BYTES
        };
        match self.run.keep {
            _ if self.draws.get().is_some() => Ok(()),
            Keep::Memory => self.sample(Target::Memory, None),
            Keep::Auto | Keep::Streamed if is_small() => self.sample(Target::Memory, None),
            _ => {
                // The file loses its name with `_name`, and lasts for as long as it is open.
                let (file, _name) = Destination::scratch()?;
                self.sample(Target::Temporary(&file), None)
            }
        }
    }

    pub(super) fn kept(&self) -> Result<&(Specification, Draws), RunError> {
        self.keep_draws()?;
        Ok(self.draws.wait())
    }

    pub(super) fn sample(&self, target: Target<'_>, saved: Option<Draws>) -> Result<(), RunError> {
        self.announce_fit();
        let mut sampling = Sampling::new(&self.planned, &self.model, &self.run, target, saved)?;
        let mut diagnosis = Diagnosis::new(sampling.advance()?)?;
        while let Some(most_steps) = self.planned.most_steps()
            && !diagnosis.meets_aim()
            && let Some(longer) = next_round(sampling.fit.schedule(), most_steps)
        {
            if longer.steps() > affordable_steps(&self.planned) {
                self.run
                    .announce(&interim(sampling.fit.schedule(), &longer, &diagnosis));
            }
            sampling.lengthen(self.planned.with_sampling(longer, Some(most_steps)))?;
            diagnosis = Diagnosis::new(sampling.advance()?)?;
        }
        let schedule = *sampling.fit.schedule();
        sampling.fit = self.planned.with_sampling(schedule, None);
        let kept = (sampling.fit.clone(), sampling.finish()?);
        self.draws.get_or_init(|| kept);
        let account =
            (schedule != *self.planned.schedule()).then(|| account(&schedule, &diagnosis));
        self.judge(diagnosis, account)
    }
}

/// About what one draw takes in memory: the log variances, the coefficients and the trees.
fn draw_bytes(fit: &Specification) -> usize {
    let (settings, equations) = (fit.settings(), fit.equations().len());
    let trees = usize::from(settings.kind.has_trees()) * settings.trees.count;
    equations
        * (8 * (fit.sample().dates().len() + 2 * fit.predictors().len() + equations) + 40 * trees)
}
