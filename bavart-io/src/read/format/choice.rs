//! Whether it is plain which sheet of a workbook, or file of an archive, is meant.

use crate::data_error::{DataError, data_error};
use crate::message::option;
use crate::text::{listed, quoted};

/// Fails if a second of the `parts` has over a tenth as many numbers as the fullest. `counts` holds
/// each one's name and numbers, and `chooser` is the option that settles it.
pub(super) fn require_one_with_data(
    counts: &[(&String, usize)],
    parts: &str,
    chooser: &str,
) -> Result<(), DataError> {
    let most = counts.iter().map(|&(_, count)| count).max().unwrap_or(0);
    let full = counts.iter().filter(|&&(_, count)| 10 * count > most);
    let names: Vec<_> = full.map(|(name, _)| quoted(name)).collect();
    if names.len() > 1 {
        return Err(data_error!(
            Ambiguous,
            "the {parts} {} all hold data: choose with {}",
            listed(names),
            option(chooser)
        ));
    }
    Ok(())
}
