//! Why a command stopped, and the exit status that says so.

use std::process::ExitCode;

use bavart_io::{DataError, DataErrorKind};

use crate::output;

#[derive(Debug)]
pub enum Failure {
    /// The command line is wrong, whatever the data: status 2.
    Usage(String),
    /// The data is bad or the run failed: status 1.
    Run(String),
    /// The reader of the output has seen enough: status 0, and no message.
    ClosedPipe,
}

impl Failure {
    pub fn report(&self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Run(message) => (message, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        output::error(message);
        ExitCode::from(status)
    }
}

impl From<DataError> for Failure {
    fn from(error: DataError) -> Self {
        match error.kind() {
            DataErrorKind::Usage => Self::Usage(error.to_string()),
            _ => Self::Run(error.to_string()),
        }
    }
}
