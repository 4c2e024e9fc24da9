//! Why a file cannot be used.

use std::io;
use std::path::{Path, PathBuf};

/// A file that cannot be read, or whose content is refused.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    /// The user must change the file or its path.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    Invalid {
        path: PathBuf,
        line: Option<usize>,
        cause: String,
    },
    /// The system failed to deliver the file.
    #[error("cannot read {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
}

impl InputError {
    /// Blames a file, and a line of it if known, for a fault found after reading.
    pub fn invalid(path: &Path, line: Option<usize>, cause: impl Into<String>) -> Self {
        Self::Invalid {
            path: path.to_owned(),
            line,
            cause: cause.into(),
        }
    }

    /// Whether this is an I/O failure, as opposed to bad input. A wrong path is bad input.
    pub fn is_io(&self) -> bool {
        matches!(self, Self::Io { .. })
    }
}

/// A fault in some text, before it is tied to a file.
#[derive(Debug)]
pub(super) struct Problem {
    line: Option<usize>,
    cause: String,
}

impl Problem {
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
        }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            cause: cause.into(),
        }
    }

    pub fn near(line: Option<usize>, cause: impl Into<String>) -> Self {
        Self {
            line,
            cause: cause.into(),
        }
    }

    /// The same fault, with `remark` after its cause.
    pub fn adding(mut self, remark: &str) -> Self {
        self.cause += remark;
        self
    }

    pub fn in_file(self, path: &Path) -> InputError {
        InputError::invalid(path, self.line, self.cause)
    }
}

/// Lets a long reading be cancelled. It looks once in so many steps.
pub(super) fn checkpoint(step: usize) -> Result<(), Problem> {
    if step.is_multiple_of(64) && crate::cancel::checkpoint().is_err() {
        return Err(Problem::new("the reading was cancelled"));
    }
    Ok(())
}
