//! Why a command stopped, and the exit status that says so.

use std::process::ExitCode;

use bavart_io::report::ReportError;
use bavart_io::{DataError, DataErrorKind, FitError, StoreError};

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
    /// For an error from the core that can only be due to a flag's value.
    pub fn usage(error: bavart_core::Error) -> Self {
        Self::Usage(error.to_string())
    }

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

impl From<FitError> for Failure {
    fn from(error: FitError) -> Self {
        match error {
            FitError::Request(message) => Self::Usage(message),
            _ => Self::Run(error.to_string()),
        }
    }
}

macro_rules! failed_run_from {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::Run(error.to_string())
            }
        }
    )*};
}

failed_run_from!(
    bavart_core::Error,
    bavart_std::ThreadError,
    ReportError,
    StoreError
);
