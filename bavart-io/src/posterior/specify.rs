//! From a user's options to the specification of a fit.

use bavart_core::{Kind, MoveMix, NelsonSiegel, Schedule, Settings, Signal};

use super::answer::Notices;
use super::lengthening::{MOST_STEPS, affordable_steps, next_round};
use super::options::FitOptions;
use crate::fit::{ModelName, Specification};
use crate::message::{option, options};
use crate::notice::Topic;
use crate::run_error::{RunError, run_error};
use crate::sample::{Outside, Sample, Selection, Transform};
use crate::table::Table;
use crate::text::listed;

const DEFAULT_SEED: u64 = 1;

fn set<T>(setting: &mut T, option: Option<T>) {
    if let Some(value) = option {
        *setting = value;
    }
}

impl FitOptions {
    /// The sample for these `models`, with the notices on the table, the options and the sample.
    pub(crate) fn sample(
        &self,
        table: &Table,
        models: &[ModelName],
        notices: &mut Notices<'_>,
    ) -> Result<Sample, RunError> {
        self.note_unused(models, notices);
        if models.iter().any(|model| model.on_factors)
            && self.decay.is_none()
            && look_like_years(&self.maturities)
        {
            notices.note(
                Topic::Options,
                format!(
                    "{} are in months, but {} look like years: if they are, multiply them by 12",
                    option("maturities"),
                    listed(&self.maturities)
                ),
            );
        }
        // These come first, as they may explain an error in the selection.
        for notice in table.notes() {
            notices.add(notice.clone());
        }
        let sample = match &self.instrument {
            Some(name) if self.selection.columns.is_empty() => {
                Sample::new(&Outside::remove(table, name)?, &self.selection)?
            }
            _ => Sample::new(table, &self.selection)?,
        };
        for notice in sample.notes() {
            notices.add(notice.clone());
        }
        let cannot_fill = |model: &&ModelName| model.on_factors || !model.kind.fills_gaps();
        if let Some(model) = models
            .iter()
            .find(cannot_fill)
            .filter(|_| sample.has_gaps())
        {
            return Err(run_error!(
                Usage,
                "{model} cannot fill missing cells: use bavart, hybrid, minnesota or flat, or leave out {} and {}",
                option("fill"),
                option("mixed")
            ));
        }
        // Yields on one fitted curve are no fault where only their factors are modelled.
        if models.iter().any(|model| !model.on_factors) {
            sample.check_identities()?;
        }
        Ok(sample)
    }

    /// `fit` with any instrument from its `table`.
    pub(super) fn with_instrument(
        &self,
        fit: Specification,
        table: &Table,
    ) -> Result<Specification, RunError> {
        let Some(name) = &self.instrument else {
            return Ok(fit);
        };
        let (sample, instrument) = (fit.sample(), Outside::new(table, name, fit.sample())?);
        if (sample.names().iter().chain(sample.exogenous_names()))
            .any(|own| own == instrument.name())
        {
            return Err(run_error!(
                Usage,
                "{name} is in the model, but an instrument comes from outside it"
            ));
        }
        Ok(fit.with_instrument(Some(instrument)))
    }

    pub(crate) fn specification(
        &self,
        name: ModelName,
        sample: Sample,
        default_chains: usize,
    ) -> Result<Specification, RunError> {
        let mut settings = Settings::default();
        settings.is_level = sample
            .transforms()
            .iter()
            .map(|&t| (differences(t) > 0).then_some(false))
            .collect();
        let sampling = (Schedule::default(), default_chains, DEFAULT_SEED);
        self.applied_to(name, sample, settings, sampling)
    }

    pub(crate) fn lifts_budget(&self) -> bool {
        self.until_converged || self.max_steps.is_some()
    }

    /// `fit`, marked to go on until it converges if that is asked for. With `by_default`, leaving
    /// the schedule unset asks for it.
    pub(super) fn with_goal(
        &self,
        fit: Specification,
        by_default: bool,
    ) -> Result<Specification, RunError> {
        let schedule = *fit.schedule();
        let most_steps = match self.max_steps {
            Some(most) if most < schedule.steps() => {
                return Err(run_error!(
                    Usage,
                    "{} must be at least {}, the steps of the first round; for shorter chains give {} and {}",
                    option("max_steps"),
                    schedule.steps(),
                    option("burn"),
                    option("draws")
                ));
            }
            Some(most) => most.min(MOST_STEPS),
            None if self.until_converged => MOST_STEPS,
            None if by_default && self.burn.or(self.draws).or(self.thin).is_none() => {
                affordable_steps(&fit)
            }
            None => return Ok(fit),
        };
        let has_room = next_round(&schedule, most_steps).is_some();
        Ok(fit.with_sampling(schedule, has_room.then_some(most_steps)))
    }

    /// Fails if an option contradicts a saved model. With `may_extend`, `draws` is free.
    pub(super) fn require_agreement(
        &self,
        saved: &Specification,
        may_extend: bool,
    ) -> Result<(), RunError> {
        if self.selection != Selection::default() {
            return Err(run_error!(
                Usage,
                "a saved model holds its own data: leave out the {} that choose data",
                options()
            ));
        }
        let asked = self.applied_to(
            self.model.unwrap_or_else(|| saved.settings().into()),
            saved.sample().clone(),
            saved.settings().clone(),
            (*saved.schedule(), saved.chains(), saved.seed()),
        )?;
        let asked = asked.with_sampling(*asked.schedule(), saved.most_steps());
        let is_asked = |kept: &&Outside| {
            self.instrument
                .as_ref()
                .is_none_or(|name| kept.is_called(name))
        };
        let kept = saved.instrument().filter(is_asked);
        let asked = asked.with_instrument(kept.cloned());
        let agrees = if may_extend {
            asked.with_draws(saved.schedule().draws())? == *saved
        } else {
            asked == *saved
        };
        if agrees && (kept.is_some() || self.instrument.is_none()) {
            return Ok(());
        }
        Err(run_error!(
            Usage,
            "a saved model keeps the settings that it was fitted with: leave these {} out, or fit again",
            options()
        ))
    }

    fn applied_to(
        &self,
        name: ModelName,
        sample: Sample,
        mut settings: Settings,
        (old, chains, seed): (Schedule, usize, u64),
    ) -> Result<Specification, RunError> {
        let keeps_signal = settings.kind.has_signal() && self.signal.is_none();
        settings.kind = name.kind;
        settings.factors = name
            .on_factors
            .then(|| self.curve(&sample, settings.factors.as_ref()))
            .transpose()?;
        if name.kind.has_signal() && !keeps_signal {
            settings.signal = signal(&sample, self.signal.as_deref())?;
        }
        self.apply_priors(&mut settings);
        let schedule = Schedule::new(
            self.burn.unwrap_or(old.burn()),
            self.draws.unwrap_or(old.draws()),
            self.thin.unwrap_or(old.thin()),
        );
        let (chains, seed) = (self.chains.unwrap_or(chains), self.seed.unwrap_or(seed));
        Ok(Specification::new(
            sample,
            settings,
            schedule.map_err(RunError::usage)?,
            chains,
            seed,
        )?)
    }

    fn apply_priors(&self, settings: &mut Settings) {
        set(&mut settings.lags, self.lags);
        set(&mut settings.sampler, self.sampler);
        set(&mut settings.joint_every, self.joint_every);
        set(&mut settings.cuts, self.cuts);
        set(&mut settings.leaf_shrinkage, self.leaf_shrinkage);
        set(&mut settings.covariance_scale, self.covariance_scale);
        settings.rounding_floor &= !self.no_floor;
        let trees = &mut settings.trees;
        set(&mut trees.count, self.trees);
        set(&mut trees.max_leaves, self.max_leaves);
        set(
            &mut trees.moves,
            self.moves
                .map(|[grow, prune, change, swap]| MoveMix::new(grow, prune, change, swap)),
        );
        trees.sparse |= self.sparse;
        if let Some(prior) = self.split_prior {
            [trees.split_base, trees.split_power] = prior;
        }
        let volatility = &mut settings.volatility;
        volatility.student_t |= self.student_t;
        volatility.stochastic &= !self.constant_variance;
        set(
            &mut volatility.persistence_beta,
            self.persistence_prior.map(Into::into),
        );
        if let Some(prior) = self.level_prior {
            [volatility.level_mean, volatility.level_sd] = prior;
        }
        if let Some(prior) = self.innovation_prior {
            [volatility.innovation_shape, volatility.innovation_rate] = prior;
        }
    }

    fn curve(
        &self,
        sample: &Sample,
        saved: Option<&NelsonSiegel>,
    ) -> Result<NelsonSiegel, RunError> {
        let maturities = saved
            .filter(|_| self.maturities.is_empty())
            .map_or(&*self.maturities, NelsonSiegel::maturities);
        if maturities.len() != sample.names().len() {
            return Err(run_error!(
                Usage,
                "an ns- model needs {}, in months, for each of the {} columns ({}); {} given",
                option("maturities"),
                sample.names().len(),
                sample.names().join(", "),
                maturities.len()
            ));
        }
        if sample
            .transforms()
            .windows(2)
            .any(|pair| pair[0] != pair[1])
        {
            return Err(run_error!(
                Usage,
                "an ns- model needs the same transform for every yield"
            ));
        }
        let decay = self
            .decay
            .or(saved.map(NelsonSiegel::decay))
            .unwrap_or(NelsonSiegel::DECAY);
        NelsonSiegel::new(maturities.to_vec(), decay).map_err(RunError::usage)
    }

    /// Says which options none of the models can use.
    fn note_unused(&self, models: &[ModelName], notices: &mut Notices<'_>) {
        let any = |uses: fn(Kind) -> bool| models.iter().any(|model| uses(model.kind));
        let (trees, factors) = (
            any(Kind::has_trees),
            models.iter().any(|model| model.on_factors),
        );
        let options = [
            (
                "sampler",
                self.sampler.is_some(),
                any(|kind| kind == Kind::Bavart),
            ),
            ("trees", self.trees.is_some(), trees),
            ("joint_every", self.joint_every.is_some(), trees),
            ("sparse", self.sparse, trees),
            (
                "covariance_scale",
                self.covariance_scale.is_some(),
                any(|kind| kind != Kind::Flat),
            ),
            ("signal", self.signal.is_some(), any(Kind::has_signal)),
            ("maturities", !self.maturities.is_empty(), factors),
            ("decay", self.decay.is_some(), factors),
        ];
        for (name, is_given, is_used) in options {
            if is_given && !is_used {
                let text = format!("{} has no effect on {}", option(name), listed(models));
                notices.note(Topic::Options, text);
            }
        }
    }
}

/// Short maturities in months are whole, and from 6 on whole quarters.
fn look_like_years(maturities: &[f64]) -> bool {
    let is_odd = |&months: &f64| months.fract() != 0.0 || (months > 4.0 && months % 3.0 != 0.0);
    maturities.iter().all(|&months| months <= 50.0) && maturities.iter().any(is_odd)
}

/// How often a transform takes the change from one period to the next.
fn differences(transform: Transform) -> usize {
    match transform.differencing() {
        (1, order) => order,
        _ => 0,
    }
}

/// The signal is a level, or a log level, even where its changes are modelled.
fn signal(sample: &Sample, name: Option<&str>) -> Result<Signal, RunError> {
    let mut signal = Signal::default();
    signal.series = name.map_or(Ok(0), |name| sample.series(name))?;
    let (transform, level) = (
        sample.transforms()[signal.series],
        sample.levels()[signal.series],
    );
    let first = match transform {
        _ if differences(transform) == 0 => return Ok(signal),
        _ if differences(transform) > 1 => {
            let name = &sample.names()[signal.series];
            return Err(run_error!(
                Usage,
                "{name} is differenced twice and cannot be the signal: choose another with {}",
                option("signal")
            ));
        }
        Transform::Diff => level,
        Transform::LogChange => libm::log(level),
        _ => 100.0 * libm::log(level),
    };
    signal.initial_level = Some(first - sample.values()[signal.series]);
    Ok(signal)
}
