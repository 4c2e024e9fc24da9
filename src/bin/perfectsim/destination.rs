//! A file, or standard output, that holds whole draws whenever a run stops.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use perfectsim::io::write::{Encoder, Format};
use perfectsim::run::Rows;

use crate::failure::Failure;
use crate::watch::Signal;

const STANDARD_OUTPUT: &str = "standard output";
/// A pipe that is ready takes this much at once, without blocking.
const PIPE_BYTES: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };
/// How long a stopped run waits for a reader to take the rest of a draw that it has begun.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Destination<'a> {
    file: File,
    name: String,
    /// Whether it is a pipe or a device, which can block and cannot be cut.
    is_stream: bool,
    encoder: &'a Encoder<'a>,
    signal: Signal,
    length: u64,
    /// How many whole draws it holds.
    pub draws: u64,
    /// Whether part of another draw follows them, because the reader stopped in the middle of it.
    pub is_torn: bool,
}

impl<'a> Destination<'a> {
    /// Opens the destination and writes the header.
    pub fn create(
        path: Option<&Path>,
        may_replace: bool,
        encoder: &'a Encoder<'a>,
        signal: Signal,
    ) -> Result<Self, Failure> {
        let file = match path {
            Some(path) => open(path, may_replace)?,
            None => standard_output().map_err(|cause| Failure::writing(STANDARD_OUTPUT, &cause))?,
        };
        let mut destination = Self {
            is_stream: !file.metadata().is_ok_and(|found| found.is_file()),
            file,
            name: path.map_or(STANDARD_OUTPUT.into(), |path| path.display().to_string()),
            encoder,
            signal,
            length: 0,
            draws: 0,
            is_torn: false,
        };
        destination.append(
            &Rows {
                bytes: encoder.header(),
                ends: Vec::new(),
            },
            0,
        )?;
        Ok(destination)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Adds the rows of `draws` draws. After a signal it may add only the first few, or none.
    pub fn append(&mut self, rows: &Rows, draws: u64) -> Result<(), Failure> {
        let appended = if self.is_stream && rows.ends.is_empty() {
            self.send(&rows.bytes)
                .map(|is_sent| if is_sent { draws } else { 0 })
        } else if self.is_stream {
            self.send_draws(rows)
        } else {
            self.store(&rows.bytes).map(|()| draws)
        };
        self.draws += appended.map_err(|cause| Failure::writing(&self.name, &cause))?;
        Ok(())
    }

    /// Adds to a file. If that fails, as on a full disk or at a limit of size, it is cut back.
    fn store(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Standard output may be a file that held something before.
        let before = self.file.seek(SeekFrom::End(0))?;
        let length = self.length + bytes.len() as u64;
        let stored = self.file.write_all(bytes).and_then(|()| {
            let Some(header) = self.encoder.revised_header(length) else {
                return Ok(());
            };
            self.file.rewind()?;
            self.file.write_all(&header)
        });
        match stored {
            Ok(()) => self.length = length,
            // The first error is the one to report.
            Err(_) => drop(
                self.file
                    .set_len(before)
                    .and_then(|()| self.file.seek(SeekFrom::Start(before))),
            ),
        }
        stored
    }

    /// Sends as many draws at a time as a pipe takes whole, and returns how many went.
    fn send_draws(&mut self, rows: &Rows) -> io::Result<u64> {
        let (mut sent, mut start) = (0, 0);
        while sent < rows.ends.len() {
            let fitting = rows.ends[sent..].partition_point(|&end| end - start <= PIPE_BYTES);
            let next = sent + fitting.max(1);
            if !self.send(&rows.bytes[start..rows.ends[next - 1]])? {
                break;
            }
            (sent, start) = (next, rows.ends[next - 1]);
        }
        Ok(sent as u64)
    }

    /// Sends all of `bytes`, unless a signal comes first.
    fn send(&mut self, bytes: &[u8]) -> io::Result<bool> {
        for (piece, has_begun) in bytes.chunks(PIPE_BYTES).zip((0..).map(|i: usize| i > 0)) {
            let waiting_since = Instant::now();
            loop {
                let is_stopped = self.signal.number().is_some();
                if is_stopped && (!has_begun || waiting_since.elapsed() > GRACE) {
                    self.is_torn |= has_begun;
                    return Ok(false);
                }
                if is_ready(&self.file) {
                    break;
                }
            }
            self.file.write_all(piece)?;
        }
        Ok(true)
    }
}

/// Waits a moment for room in a pipe. After an error the write itself will tell the cause.
#[cfg(unix)]
fn is_ready(file: &File) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let moment = Timespec {
        tv_sec: 0,
        tv_nsec: 50_000_000,
    };
    !matches!(
        poll(&mut [PollFd::new(file, PollFlags::OUT)], Some(&moment)),
        Ok(0) | Err(rustix::io::Errno::INTR)
    )
}

#[cfg(not(unix))]
fn is_ready(_: &File) -> bool {
    true
}

/// Standard output without its buffer, so that what has been written is known.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let own = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let own = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    own.map(File::from)
}

/// Writes a command's result on standard output.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    io::stdout()
        .write_all(text)
        .map_err(|cause| Failure::writing(STANDARD_OUTPUT, &cause))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The format that the name of `--out` asks for.
pub fn format_of(path: &Path) -> Result<Format, Failure> {
    match (has_extension(path, "npy"), is_stream(path)) {
        (true, false) => Ok(Format::Npy),
        (true, true)
            if path
                .canonicalize()
                .is_ok_and(|path| path == Path::new("/dev/null")) =>
        {
            Ok(Format::Npy)
        }
        (true, true) => Err(Failure::Input(format!(
            "--out {}: a .npy file cannot be a pipe",
            path.display()
        ))),
        (_, is_stream) if is_stream || has_extension(path, "csv") => Ok(Format::Csv),
        _ => Err(Failure::Input(format!(
            "--out {}: the name must end in .csv or .npy",
            path.display()
        ))),
    }
}

/// Whether `path` is a device or a pipe, such as `/dev/null`.
fn is_stream(path: &Path) -> bool {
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
