//! A model bound to its data.

use super::design::Design;
use super::missing::Missing;
use super::settings::Settings;
use crate::error::{Error, require};
use crate::kernel::{Kernel, KernelRef, PortableKernel};
use crate::linalg::Matrix;
use crate::system::{Data, History};
use alloc::vec::Vec;

/// Settings and data, prepared once and shared by any number of chains.
///
/// ```
/// use bavart_core::{Kind, Matrix, Model, Settings, Stream};
/// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
/// let mut settings = Settings::default();
/// (settings.kind, settings.lags) = (Kind::Hybrid, 4);
/// let model = Model::new(Matrix::by_row(&values, 3)?, &settings)?;
/// let chains = [model.chain(Stream::new(1, 0))?, model.chain(Stream::new(1, 1))?];
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) settings: Settings,
    pub(crate) history: History,
    pub(crate) design: Design,
    pub(crate) missing: Missing,
    pub(crate) kernel: KernelRef,
}

impl Model {
    /// Checks the settings and the data, and fixes the prior scales and the cuts. The columns'
    /// order is the Cholesky order.
    pub fn new<'a>(data: impl Into<Data<'a>>, settings: &Settings) -> Result<Self, Error> {
        let data = data.into();
        settings.validate()?;
        require(
            cfg!(feature = "joint-moves") || settings.joint_every == 0,
            "without bavart-core's feature `joint-moves`, joint_every",
            "0",
        )?;
        let exogenous = data.exogenous.map_or(0, |matrix| matrix.columns());
        let least_rows = settings.least_rows(data.series.columns(), exogenous);
        let (missing, completed) = match data.gaps.filter(|_| cfg!(feature = "gaps")) {
            Some(gaps) => Missing::new(data.series, gaps, settings, least_rows)?,
            None => (Missing::default(), Vec::new()),
        };
        let mut data = data;
        if !completed.is_empty() {
            data.series = Matrix::by_row(&completed, data.series.columns())?;
        }
        data.validate(least_rows)?;
        let periods = data.series.rows() - settings.lags;
        require(
            !settings.has_joint_moves() || periods <= Settings::MOST_JOINT_PERIODS,
            "with joint moves, the number of periods",
            "at most 1000",
        )?;
        let history = History::of_valid(data, settings.lags, settings.factors.as_ref())?;
        let design = Design::new(data.series, &history, settings, &missing)?;
        Ok(Self {
            settings: settings.try_clone()?,
            history,
            design,
            missing,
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

    /// The row and series of each cell that [`Gaps`](crate::Gaps) marked, in rising order.
    pub fn missing(&self) -> &[(usize, usize)] {
        &self.missing.cells
    }

    /// The sample. Its gaps hold the values that chains start from, which are no estimates.
    pub fn history(&self) -> &History {
        &self.history
    }
}
