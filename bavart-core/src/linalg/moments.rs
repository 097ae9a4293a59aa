//! Sample moments.

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// With `n - 1` in the denominator; 0 for a single value.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values
        .iter()
        .map(|x| (x - centre) * (x - centre))
        .sum::<f64>()
        / (values.len().max(2) - 1) as f64
}

pub(crate) fn sd(values: &[f64]) -> f64 {
    libm::sqrt(variance(values))
}

/// The least and the greatest value.
pub(crate) fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
        (low.min(x), high.max(x))
    })
}

/// The slope and the residual standard deviation of a least-squares AR(1) with an intercept.
pub(crate) fn autoregression(values: &[f64]) -> (f64, f64) {
    let (before, after) = (&values[..values.len() - 1], &values[1..]);
    let (x0, y0) = (mean(before), mean(after));
    let pairs = || before.iter().zip(after).map(|(x, y)| (x - x0, y - y0));
    let spread: f64 = pairs().map(|(x, _)| x * x).sum();
    let slope = if spread > 0.0 {
        pairs().map(|(x, y)| x * y).sum::<f64>() / spread
    } else {
        0.0
    };
    let squares: f64 = pairs()
        .map(|(x, y)| (y - slope * x) * (y - slope * x))
        .sum();
    (slope, libm::sqrt(squares / before.len() as f64))
}
