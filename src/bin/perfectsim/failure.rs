//! The ways in which a command ends early, and their exit statuses.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use perfectsim::catalog::Refusal;

use crate::message;

#[derive(Debug)]
pub enum Failure {
    /// Whoever reads the output has had enough, which is no error.
    ClosedPipe,
    /// An audit failed, and its report says how.
    Audit,
    Io(String),
    /// Bad flags, parameters or files.
    Input(String),
    Budget(String),
    Interrupted {
        signal: u8,
        advice: String,
    },
}

impl Failure {
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub fn writing(destination: impl Display, cause: &io::Error) -> Self {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Io(format!("cannot write {destination}: {cause}"))
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, text) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Audit => return ExitCode::FAILURE,
            Self::Io(cause) => (1, format!("error: {cause}")),
            Self::Input(cause) => (2, format!("error: {cause}")),
            Self::Budget(cause) => (3, format!("error: {cause}")),
            Self::Interrupted { signal, advice } => {
                (128 + signal, format!("interrupted\n{advice}"))
            }
        };
        message::say(text);
        ExitCode::from(status)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::input(refusal.cause())
    }
}
