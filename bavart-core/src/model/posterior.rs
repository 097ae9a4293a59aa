//! A model bound to its data.

use super::chain::Chain;
use super::data::Data;
use super::design::Design;
use super::draw::Draw;
use super::fitted::Fitted;
use super::history::History;
use super::saved::ChainState;
use super::settings::Settings;
use crate::error::Error;
use crate::kernel::{Kernel, KernelRef, PortableKernel};
use crate::random::Stream;
use crate::volatility::Volatility;

/// The fewest periods that a fit needs beyond its lags.
const LEAST_PERIODS: usize = 10;

/// Settings and data, prepared once and shared by any number of chains.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) settings: Settings,
    pub(super) history: History,
    pub(super) design: Design,
    pub(super) kernel: KernelRef,
}

impl Model {
    /// Checks the settings and the data, and fixes the prior scales and the cuts. The columns'
    /// order is the Cholesky order.
    pub fn new<'a>(data: impl Into<Data<'a>>, settings: &Settings) -> Result<Self, Error> {
        let data = data.into();
        settings.validate()?;
        data.validate(settings.lags + LEAST_PERIODS)?;
        let history = History::of_valid(data, settings.lags, settings.factors.as_ref())?;
        let design = Design::new(data, &history, settings)?;
        Ok(Self {
            settings: settings.try_clone()?,
            history,
            design,
            kernel: &PortableKernel,
        })
    }

    /// Runs its chains on another kernel. The draws stay the same.
    #[must_use]
    pub fn with_kernel(mut self, kernel: &'static dyn Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The sample.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// A new chain. [`Stream::from_rng`] keys one from a generator of your own.
    pub fn chain(&self, stream: Stream) -> Result<Chain<'_>, Error> {
        Chain::new(self, stream)
    }

    /// The chain that [`Chain::state`] saved. It goes on exactly as the original would have.
    pub fn resume(&self, state: &ChainState) -> Result<Chain<'_>, Error> {
        state.restore(self)
    }

    /// One draw, ready to forecast. Fails if the draw does not have this model's shape.
    pub fn fitted<'a>(&'a self, draw: &'a Draw) -> Result<Fitted<'a>, Error> {
        Fitted::new(self, draw)
    }

    /// The volatility block of one equation.
    pub(super) fn volatility(&self, equation: usize) -> Result<Volatility, Error> {
        let scale = self.design.scales[equation];
        let block =
            Volatility::new(self.design.rows, &self.settings.volatility)?.with_kernel(self.kernel);
        Ok(block
            .with_floor(scale.floor)?
            .starting_at(2.0 * libm::log(scale.error)))
    }

    /// The forest of one equation, if the model has trees.
    pub(super) fn forest(&self, equation: usize) -> Result<Option<crate::forest::Forest>, Error> {
        let Some(index) = &self.design.index else {
            return Ok(None);
        };
        let forest = crate::forest::Forest::new(
            index,
            &self.settings.trees,
            self.design.scales[equation].leaf_sd,
        )?;
        Ok(Some(forest.with_kernel(self.kernel)))
    }
}
