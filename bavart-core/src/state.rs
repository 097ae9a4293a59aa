//! How a block shows the numbers that it carries from one step to the next.

/// The values that a carried number may take.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    Real,
    NotNegative,
    Positive,
    /// Strictly between -1 and 1.
    Correlation,
}

impl Domain {
    pub(crate) fn contains(self, x: f64) -> bool {
        x.is_finite()
            && match self {
                Self::Real => true,
                Self::NotNegative => x >= 0.0,
                Self::Positive => x > 0.0,
                Self::Correlation => x.abs() < 1.0,
            }
    }
}

/// Called on each run of carried numbers in a fixed order, to save or to restore them. The order
/// is part of the saved format.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&mut [f64], Domain);

pub(crate) fn visit_one(visitor: Visitor<'_>, value: &mut f64, domain: Domain) {
    visitor(core::slice::from_mut(value), domain);
}
