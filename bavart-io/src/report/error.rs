//! What can be wrong with a report's input.

/// Input that a report cannot show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// Two lists that go together differ in length.
    #[error("{what} has length {found}, but needs length {expected}")]
    LengthMismatch {
        /// The list at fault, such as `the forecast of GDP`.
        what: String,
        /// The length it should have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
}

pub(super) fn check_length(what: String, expected: usize, found: usize) -> Result<(), ReportError> {
    if expected == found {
        return Ok(());
    }
    Err(ReportError::LengthMismatch {
        what,
        expected,
        found,
    })
}
