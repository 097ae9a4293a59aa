//! The flags that choose a model's settings and the length of its chains.

use bavart_core::Sampler;
use bavart_io::{FitOptions, Selection};

use crate::flags::{choice, pass_on};

pub const MODEL: &str = "The model";
const CHAINS: &str = "The chains (without --burn, --draws or --thin, a fit runs until it converges, within a budget)";
const PRIORS: &str = "Priors (the defaults are the paper's)";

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
    draws: Option<usize>,
    /// Steps per kept draw [default: 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    thin: Option<usize>,
    /// Lift the budget: double --burn and --thin until the chains converge
    #[arg(long, help_heading = CHAINS)]
    until_converged: bool,
    /// The same, but up to N steps per chain
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    max_steps: Option<u64>,
    /// The number of chains [default: 4; in a backtest, 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    chains: Option<usize>,
    /// The random seed [default: 1]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    seed: Option<u64>,
    /// Every Nth step, move the trees with all leaves integrated out: slow, but it mixes persistent levels [default: 0, never]
    #[arg(long, value_name = "N", help_heading = CHAINS)]
    joint_every: Option<usize>,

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

impl ModelArgs {
    pub fn options(&self, selection: Selection) -> FitOptions {
        let mut options = FitOptions::default();
        options.selection = selection;
        pass_on!(self => options; lags, trees, sampler, student_t, constant_variance, sparse, signal,
            maturities, decay, burn, draws, thin, until_converged, max_steps, chains, seed,
            split_prior, leaf_shrinkage, cuts,
            max_leaves, moves, level_prior, persistence_prior, innovation_prior, covariance_scale,
            no_floor, joint_every);
        options
    }
}
