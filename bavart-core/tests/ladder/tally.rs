//! Monte Carlo error, for both test binaries.

/// A mean fails at this many standard errors from its expectation, which a correct sampler
/// reaches about once in a million comparisons.
pub const LIMIT: f64 = 5.0;

/// `count` times the environment variable `BAVART_DEPTH`, which `.ci/ladder` sets.
pub fn deep(count: usize) -> usize {
    std::env::var("BAVART_DEPTH").map_or(count, |depth| {
        count
            * depth
                .parse::<usize>()
                .expect("BAVART_DEPTH is a whole number")
    })
}

/// The mean of independent values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Tally {
    pub fn add(&mut self, value: f64) {
        assert!(value.is_finite());
        let deviation = value - self.mean;
        self.count += 1.0;
        self.mean += deviation / self.count;
        self.squares += deviation * (value - self.mean);
    }

    /// How many standard errors the mean lies above `expected`.
    pub fn z(&self, expected: f64) -> f64 {
        let error = (self.squares / (self.count * (self.count - 1.0))).sqrt();
        (self.mean - expected) / error.max(1e-12)
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut tally = Self::default();
        values.into_iter().for_each(|value| tally.add(value));
        tally
    }
}
