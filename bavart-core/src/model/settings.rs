//! Which model to fit, and under which priors.

use crate::buffer::{copied, size};
use crate::error::{Error, require, require_positive};
use crate::forest::TreeSettings;
use crate::linalg::autoregression;
use crate::system::NelsonSiegel;
use crate::volatility::VolatilitySettings;
use alloc::vec::Vec;

/// The fewest periods that a fit needs beyond its lags and its unshrunk coefficients.
const LEAST_PERIODS: usize = 10;

/// The least autocorrelation at which a series counts as a level.
const LEVEL_AUTOCORRELATION: f64 = 0.8;

/// The form of the conditional mean. All share the volatility block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Kind {
    /// Huber and Rossini's sum of trees.
    #[default]
    Bavart,
    /// A linear part under a horseshoe, plus trees with a learned leaf scale.
    Hybrid,
    /// Linear, under a Minnesota prior with learned tightness.
    Minnesota,
    /// Linear with random-walk coefficients, under a Normal-Gamma prior.
    TimeVarying,
    /// Linear in the lags and in their products with the signal.
    Interacted,
    /// Two linear regimes, mixed by a logistic function of the signal.
    SmoothTransition,
    /// Two linear regimes, split at a threshold on the signal.
    Threshold,
    /// Linear, with no shrinkage on the lags or the covariances: the textbook VAR.
    Flat,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Bavart,
        Self::Hybrid,
        Self::Minnesota,
        Self::TimeVarying,
        Self::Interacted,
        Self::SmoothTransition,
        Self::Threshold,
        Self::Flat,
    ];

    /// Whether the mean contains trees.
    pub fn has_trees(self) -> bool {
        matches!(self, Self::Bavart | Self::Hybrid)
    }

    /// Whether the mean depends on [`Settings::signal`].
    pub fn has_signal(self) -> bool {
        matches!(
            self,
            Self::Interacted | Self::SmoothTransition | Self::Threshold
        )
    }

    /// Whether it can be fitted to data with [`Gaps`](crate::Gaps).
    pub fn fills_gaps(self) -> bool {
        matches!(
            self,
            Self::Bavart | Self::Hybrid | Self::Minnesota | Self::Flat
        )
    }

    /// How many coefficients an equation has for each linear feature.
    pub(crate) fn coefficients_per_feature(self) -> usize {
        match self {
            Self::Bavart => 0,
            Self::Hybrid | Self::Minnesota | Self::Flat => 1,
            _ => 2,
        }
    }
}

/// How [`Kind::Bavart`] updates an equation's trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Sampler {
    /// From their full conditional, which includes the later equations.
    #[default]
    Exact,
    /// From their own equation alone, as in the paper. This does not sample the stated posterior.
    Paper,
}

/// The variable whose lagged level sets the regime.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Signal {
    /// Its column in the data. Default 0.
    pub series: usize,
    /// If that column holds changes, the level before the first row. The changes are then added
    /// up, in the sample and along every simulated path.
    pub initial_level: Option<f64>,
}

/// A model and its priors. The default priors are the paper's; [`Sampler::Exact`] and the rounding
/// floor are our own.
///
/// ```
/// let mut settings = bavart_core::Settings::default();
/// settings.kind = bavart_core::Kind::Hybrid;
/// settings.trees.count = 100;
/// assert!(settings.validate().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The conditional mean.
    pub kind: Kind,
    /// The number of lags, P. Default 2.
    pub lags: usize,
    /// The tree update of [`Kind::Bavart`].
    pub sampler: Sampler,
    /// The trees of each equation.
    pub trees: TreeSettings,
    /// The number of evenly spaced cuts per predictor. Default 100.
    pub cuts: usize,
    /// The number of prior standard deviations of the sum of trees in half a series' range, s.
    /// Default 2.
    pub leaf_shrinkage: f64,
    /// The shocks' variances. The priors apply to the standardised series.
    pub volatility: VolatilitySettings,
    /// Keeps each shock's variance above that of its series' rounding error, `d^2 / 12`, where
    /// `d` is the smallest gap between the series' values. If false, `d` is 1e-7 of the series'
    /// standard deviation. Default true.
    pub rounding_floor: bool,
    /// The prior median of the global scale of the horseshoe on B. Default 1.
    pub covariance_scale: f64,
    /// Per column of the data, whether the linear models centre its own first lag on 1 (a level)
    /// rather than on 0 (a change). Where unstated, a series counts as a level if its
    /// AR(1) slope is at least 0.8. Nelson-Siegel factors all take the first column's mark.
    pub is_level: Vec<Option<bool>>,
    /// The regime variable.
    pub signal: Signal,
    /// Model the three Nelson-Siegel factors of the columns, and report the columns.
    pub factors: Option<NelsonSiegel>,
    /// Every this many steps, the trees move with all their leaves integrated out. It does not
    /// alter the posterior, and suits persistent levels. Such a step takes time in the cube of the
    /// number of periods, which may be at most 1,000. Default 0: never.
    /// Any other value needs the feature `joint-moves`.
    pub joint_every: usize,
}

#[cfg(feature = "serde")]
extensible! {
    Settings,
    first: [
        kind, lags, sampler, trees, cuts, leaf_shrinkage, volatility, rounding_floor,
        covariance_scale, is_level, signal, factors
    ],
    mark: lags = 0usize,
    added: [joint_every]
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: Kind::default(),
            lags: 2,
            sampler: Sampler::default(),
            trees: TreeSettings::default(),
            cuts: 100,
            leaf_shrinkage: 2.0,
            volatility: VolatilitySettings::default(),
            rounding_floor: true,
            covariance_scale: 1.0,
            is_level: Vec::new(),
            signal: Signal::default(),
            factors: None,
            joint_every: 0,
        }
    }
}

impl Settings {
    /// The most periods, beyond the lags, on which [`Self::joint_every`] may be set.
    pub(crate) const MOST_JOINT_PERIODS: usize = 1000;

    /// Checks every setting. [`Model::new`](crate::Model::new) does so too.
    pub fn validate(&self) -> Result<(), Error> {
        require(
            (1..=1000).contains(&self.lags),
            "the number of lags",
            "between 1 and 1000",
        )?;
        require(
            (1..=65535).contains(&self.cuts),
            "the number of cuts",
            "between 1 and 65535",
        )?;
        require_positive(self.leaf_shrinkage, "the leaf shrinkage")?;
        require_positive(self.covariance_scale, "the scale of the covariance prior")?;
        let level = self.signal.initial_level.is_none_or(f64::is_finite);
        require(level, "the initial level of the signal", "finite")?;
        self.trees.validate()?;
        self.volatility.validate()?;
        self.factors.as_ref().map_or(Ok(()), NelsonSiegel::validate)
    }

    /// The fewest rows that a fit to this many columns and exogenous regressors needs: the lags
    /// and ten more, and for [`Kind::Flat`] one for each coefficient of its longest equation.
    pub fn least_rows(&self, columns: usize, exogenous: usize) -> usize {
        let series = if self.factors.is_some() { 3 } else { columns };
        let unshrunk = match self.kind {
            Kind::Flat => size([series, self.lags.saturating_add(1)]).saturating_add(exogenous),
            _ => 0,
        };
        unshrunk
            .saturating_add(self.lags)
            .saturating_add(LEAST_PERIODS)
    }

    #[inline]
    pub(crate) fn has_joint_moves(&self) -> bool {
        cfg!(feature = "joint-moves") && self.joint_every > 0 && self.kind.has_trees()
    }

    /// Whether the step with this number, counted from 1, makes joint moves.
    #[inline]
    pub(crate) fn is_joint_step(&self, step: u64) -> bool {
        self.has_joint_moves() && step.is_multiple_of(self.joint_every as u64)
    }

    /// Whether a modelled series with these `values` is a level.
    pub(crate) fn counts_as_level(&self, series: usize, values: &[f64]) -> bool {
        let stated = self
            .is_level
            .get(if self.factors.is_some() { 0 } else { series });
        let persistent = || autoregression(values).0 >= LEVEL_AUTOCORRELATION;
        stated.copied().flatten().unwrap_or_else(persistent)
    }

    /// A clone that reports a failure to allocate.
    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            is_level: copied(&self.is_level)?,
            factors: self
                .factors
                .as_ref()
                .map(NelsonSiegel::try_clone)
                .transpose()?,
            ..*self
        })
    }
}
