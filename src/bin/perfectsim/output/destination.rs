//! A file, or standard output, that is valid after every append.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use super::{Encoder, Format, csv, npy};
use crate::failure::Failure;

#[derive(Debug)]
pub struct Destination {
    /// `None` is standard output.
    file: Option<File>,
    name: String,
    /// The number of columns of a `.npy` file, whose header counts its rows.
    npy_columns: Option<usize>,
    length: u64,
}

impl Destination {
    /// Opens the destination and writes the header.
    pub fn create(
        path: Option<&Path>,
        may_replace: bool,
        encoder: &Encoder,
    ) -> Result<Self, Failure> {
        let mut destination = Self {
            file: path.map(|path| open(path, may_replace)).transpose()?,
            name: path.map_or("standard output".into(), |path| path.display().to_string()),
            npy_columns: (encoder.format == Format::Npy).then_some(encoder.header.len()),
            length: 0,
        };
        destination.append(&match destination.npy_columns {
            Some(columns) => npy::header(0, columns),
            None => csv::header(&encoder.header),
        })?;
        Ok(destination)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Adds whole rows. If that fails, as on a full disk, a file is cut back to its last whole draw.
    pub fn append(&mut self, rows: &[u8]) -> Result<(), Failure> {
        let length = self.length + rows.len() as u64;
        if let Err(cause) = self.write(rows, length) {
            if let Some(file) = &self.file {
                // A device or a pipe cannot be cut, and the first error is the one to report.
                let _ = file.set_len(self.length);
            }
            return Err(Failure::writing(&self.name, &cause));
        }
        self.length = length;
        Ok(())
    }

    fn write(&mut self, rows: &[u8], new_length: u64) -> io::Result<()> {
        let Some(file) = &mut self.file else {
            let mut stdout = io::stdout().lock();
            return stdout.write_all(rows).and_then(|()| stdout.flush());
        };
        file.write_all(rows)?;
        if let Some(columns) = self.npy_columns {
            let row_bytes = (columns * size_of::<f64>()) as u64;
            file.rewind()?;
            file.write_all(&npy::header(
                (new_length - npy::HEADER_BYTES as u64) / row_bytes,
                columns,
            ))?;
            file.seek(SeekFrom::Start(new_length))?;
        }
        Ok(())
    }
}

/// Whether `path` is a device or a pipe, such as `/dev/null`.
pub(super) fn is_stream(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn open(path: &Path, may_replace: bool) -> Result<File, Failure> {
    let mut options = OpenOptions::new();
    if may_replace || is_stream(path) {
        options.create(true).truncate(true);
    } else {
        options.create_new(true);
    }
    options
        .write(true)
        .open(path)
        .map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => Failure::Input(format!(
                "--out {} exists, and with --start it may hold the earlier draws; name a new file",
                path.display()
            )),
            _ => Failure::writing(path.display(), &cause),
        })
}
