//! The shocks' standard deviations over time.

use bavart_core::{Error, Fitted, Summary};
use bavart_io::{Date, Specification};

use super::summarise;
use crate::posterior::Position;

/// Long or wide samples use only as many draws as fill 256 MiB.
const MOST_VALUES: usize = 1 << 25;

/// The periods that have a shock.
pub fn dates(fit: &Specification) -> &[Date] {
    &fit.sample().dates()[fit.settings().lags..]
}

pub fn measure(at: Position<'_>, fitted: &Fitted<'_>) -> Option<Vec<f64>> {
    let shocks = fitted.draw().disturbances().shocks();
    let cells = shocks.len() * shocks[0].log_variances.len();
    at.is_among((MOST_VALUES / cells).max(1)).then(|| {
        let mut values = Vec::with_capacity(cells);
        values.extend(
            shocks
                .iter()
                .flat_map(|shock| shock.log_variances.iter().map(|&h| shock.sd(h))),
        );
        values
    })
}

/// One equation's posterior in each period.
pub fn path<'a>(
    fit: &Specification,
    draws: &'a [Vec<f64>],
    equation: usize,
) -> impl Iterator<Item = Result<Summary, Error>> + use<'a> {
    let periods = dates(fit).len();
    (0..periods).map(move |t| summarise(draws, equation * periods + t))
}
