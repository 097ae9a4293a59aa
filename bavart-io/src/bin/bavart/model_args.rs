//! The flags that choose a model's settings and the length of its chains.

use bavart_core::{Kind, MoveMix, NelsonSiegel, Sampler, Schedule, Settings, Signal};
use bavart_io::{ModelName, Sample, Specification, Transform};

use crate::failure::Failure;
use crate::input::choice;
use crate::output;

pub const MODEL: &str = "The model";
const CHAINS: &str = "The chains";
const PRIORS: &str = "Priors (the defaults are the paper's)";
const DEFAULT_SEED: u64 = 1;

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let parsed: Option<Vec<f64>> = text
        .split(',')
        .map(|part| part.trim().parse().ok())
        .collect();
    parsed
        .and_then(|list| list.try_into().ok())
        .ok_or(format!("give {N} numbers, with commas between them"))
}

#[derive(Debug, clap::Args)]
pub struct ModelArgs {
    /// The number of lags [default: 2]
    #[arg(long, value_name = "P", help_heading = MODEL)]
    lags: Option<usize>,
    /// The number of trees per equation [default: 250]
    #[arg(long, value_name = "N", help_heading = MODEL)]
    trees: Option<usize>,
    /// For bavart: the exact posterior, or the paper's approximation [default: exact]
    #[arg(long, help_heading = MODEL, value_parser = choice(&[("exact", Sampler::Exact), ("paper", Sampler::Paper)]))]
    sampler: Option<Sampler>,
    /// Student-t shocks, for samples with outliers such as 2020
    #[arg(long, help_heading = MODEL)]
    student_t: bool,
    /// Constant variances instead of stochastic volatility
    #[arg(long, help_heading = MODEL)]
    constant_variance: bool,
    /// A sparse prior on the split variables, for large systems
    #[arg(long, help_heading = MODEL)]
    sparse: bool,
    /// The regime variable of ivar, stvar and tvar [default: the first column]
    #[arg(long, value_name = "NAME", help_heading = MODEL)]
    signal: Option<String>,
    /// For ns- models: each column's maturity in months
    #[arg(long, value_name = "12,24,...", value_delimiter = ',', help_heading = MODEL)]
    maturities: Vec<f64>,
    /// For ns- models: the Nelson-Siegel decay per month [default: 0.0609]
    #[arg(long, value_name = "X", help_heading = MODEL)]
    decay: Option<f64>,

    /// Steps discarded at the start of each chain [default: 1000]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    burn: Option<usize>,
    /// Draws kept per chain [default: 1000]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    pub draws: Option<usize>,
    /// Steps per kept draw [default: 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    thin: Option<usize>,
    /// The number of chains [default: 4; in a backtest, 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    chains: Option<usize>,
    /// The random seed [default: 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    seed: Option<u64>,

    /// A node at depth d splits with probability ALPHA (1 + d)^-BETA [default: 0.95,2]
    #[arg(long, value_name = "ALPHA,BETA", help_heading = PRIORS, hide_short_help = true, value_parser = numbers::<2>)]
    split_prior: Option<[f64; 2]>,
    /// Prior standard deviations of the sum of trees in half a series' range [default: 2]
    #[arg(long, value_name = "S", help_heading = PRIORS, hide_short_help = true)]
    leaf_shrinkage: Option<f64>,
    /// Evenly spaced cuts per predictor [default: 100]
    #[arg(long, value_name = "N", help_heading = PRIORS, hide_short_help = true)]
    cuts: Option<usize>,
    /// The most leaves in a tree, up to 32 [default: 16]
    #[arg(long, value_name = "N", help_heading = PRIORS, hide_short_help = true)]
    max_leaves: Option<usize>,
    /// How often each tree move is proposed [default: 0.25,0.25,0.4,0.1]
    #[arg(long, value_name = "GROW,PRUNE,CHANGE,SWAP", help_heading = PRIORS, hide_short_help = true, value_parser = numbers::<4>)]
    moves: Option<[f64; 4]>,
    /// The normal prior of the mean log variance [default: 0,10]
    #[arg(long, value_name = "MEAN,SD", allow_hyphen_values = true, help_heading = PRIORS, hide_short_help = true, value_parser = numbers::<2>)]
    level_prior: Option<[f64; 2]>,
    /// The Beta prior of (rho + 1) / 2 [default: 25,5]
    #[arg(long, value_name = "A,B", help_heading = PRIORS, hide_short_help = true, value_parser = numbers::<2>)]
    persistence_prior: Option<[f64; 2]>,
    /// The Gamma prior of the variance of the log variance's steps [default: 0.5,0.5]
    #[arg(long, value_name = "SHAPE,RATE", help_heading = PRIORS, hide_short_help = true, value_parser = numbers::<2>)]
    innovation_prior: Option<[f64; 2]>,
    /// The global scale of the horseshoe on the covariances [default: 1]
    #[arg(long, value_name = "X", help_heading = PRIORS, hide_short_help = true)]
    covariance_scale: Option<f64>,
    /// Let variances fall below that of the data's rounding
    #[arg(long, help_heading = PRIORS, hide_short_help = true)]
    no_floor: bool,
}

fn set<T>(setting: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *setting = value;
    }
}

impl ModelArgs {
    /// The fit that the flags ask for.
    pub fn specification(
        &self,
        name: ModelName,
        sample: Sample,
        default_chains: usize,
    ) -> Result<Specification, Failure> {
        let mut settings = Settings::default();
        settings.is_level = sample
            .transforms()
            .iter()
            .map(|&t| (differences(t) > 0).then_some(false))
            .collect();
        self.applied_to(
            name,
            sample,
            settings,
            (Schedule::default(), default_chains, DEFAULT_SEED),
        )
    }

    /// Fails if a flag contradicts a saved model. With `may_extend`, --draws is free.
    pub fn require_agreement(
        &self,
        name: Option<ModelName>,
        saved: &Specification,
        may_extend: bool,
    ) -> Result<(), Failure> {
        let name = name.unwrap_or_else(|| saved.settings().into());
        let sampling = (*saved.schedule(), saved.chains(), saved.seed());
        let asked = self.applied_to(
            name,
            saved.sample().clone(),
            saved.settings().clone(),
            sampling,
        )?;
        if asked == *saved || (may_extend && asked.with_draws(saved.schedule().draws())? == *saved)
        {
            return Ok(());
        }
        Err(Failure::Usage("a saved model keeps the settings that it was fitted with: leave these flags out, or fit again".into()))
    }

    fn applied_to(
        &self,
        name: ModelName,
        sample: Sample,
        mut settings: Settings,
        (old, chains, seed): (Schedule, usize, u64),
    ) -> Result<Specification, Failure> {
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
            schedule.map_err(Failure::usage)?,
            chains,
            seed,
        )?)
    }

    fn apply_priors(&self, settings: &mut Settings) {
        set(&mut settings.lags, self.lags);
        set(&mut settings.sampler, self.sampler);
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
    ) -> Result<NelsonSiegel, Failure> {
        let maturities = saved
            .filter(|_| self.maturities.is_empty())
            .map_or(&*self.maturities, NelsonSiegel::maturities);
        if maturities.len() != sample.names().len() {
            return Err(Failure::Usage(format!(
                "an ns- model needs --maturities, in months, for each of the {} columns ({}); {} given",
                sample.names().len(),
                sample.names().join(", "),
                maturities.len()
            )));
        }
        if sample
            .transforms()
            .iter()
            .any(|transform| *transform != sample.transforms()[0])
        {
            return Err(Failure::Usage(
                "an ns- model needs the same transform for every yield".into(),
            ));
        }
        let decay = self
            .decay
            .or(saved.map(NelsonSiegel::decay))
            .unwrap_or(NelsonSiegel::DECAY);
        NelsonSiegel::new(maturities.to_vec(), decay).map_err(Failure::usage)
    }

    /// Says which flags none of the models can use.
    pub fn note_unused(&self, models: &[ModelName]) {
        let none = |uses: fn(&ModelName) -> bool| !models.iter().any(uses);
        let unused = [
            (
                "--sampler",
                self.sampler.is_some() && none(|model| model.kind == Kind::Bavart),
            ),
            (
                "--trees",
                self.trees.is_some() && none(|model| model.kind.has_trees()),
            ),
            (
                "--sparse",
                self.sparse && none(|model| model.kind.has_trees()),
            ),
            (
                "--signal",
                self.signal.is_some() && none(|model| model.kind.has_signal()),
            ),
            (
                "--maturities",
                !self.maturities.is_empty() && none(|model| model.on_factors),
            ),
            (
                "--decay",
                self.decay.is_some() && none(|model| model.on_factors),
            ),
        ];
        for (flag, _) in unused.iter().filter(|(_, unused)| *unused) {
            output::note(format!(
                "{flag} has no effect on {}",
                models
                    .iter()
                    .map(ToString::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ));
        }
    }
}

/// How often a transform takes the change from one period to the next.
fn differences(transform: Transform) -> usize {
    match transform.differencing() {
        (1, order) => order,
        _ => 0,
    }
}

/// The signal is a level, or a log level, even where its changes are modelled.
fn signal(sample: &Sample, name: Option<&str>) -> Result<Signal, Failure> {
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
            return Err(Failure::Usage(format!(
                "{name} is differenced twice and cannot be the signal: choose another with --signal"
            )));
        }
        Transform::Diff => level,
        Transform::LogChange => libm::log(level),
        _ => 100.0 * libm::log(level),
    };
    signal.initial_level = Some(first - sample.values()[signal.series]);
    Ok(signal)
}
