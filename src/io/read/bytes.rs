//! A source's bytes, unpacked if they are in gzip.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::error::InputError;
use super::options::Source;

/// Decoding at most triples a file's size, so offsets into its text fit in 32 bits.
const MAX_BYTES: u64 = 1_000_000_000;

const GZIP: &[u8] = b"\x1F\x8B";

pub(super) fn read(source: Source<'_>) -> Result<Vec<u8>, InputError> {
    read_at_most(source, MAX_BYTES)
}

pub(super) fn read_at_most(source: Source<'_>, most: u64) -> Result<Vec<u8>, InputError> {
    let invalid = |cause: &str| InputError::invalid(source.name(), None, cause);
    let failed = |cause: io::Error| match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => invalid("there is no such file"),
        ErrorKind::IsADirectory => invalid("this is a folder, not a file"),
        _ => InputError::Io {
            path: source.name().to_owned(),
            cause,
        },
    };
    let bytes = match source {
        Source::Text { bytes, .. } => drain(bytes, bytes.len() as u64, most),
        Source::Path(path) if path == Path::new("-") => drain(io::stdin().lock(), 0, most),
        Source::Path(path) => {
            File::open(path).and_then(|file| drain(&file, file.metadata()?.len(), most))
        }
    };
    let bytes = bytes.map_err(failed)?;
    let bytes = bytes.ok_or_else(|| invalid("the file is larger than the limit of 1 GB"))?;
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    drain(MultiGzDecoder::new(&bytes[..]), 0, most)
        .map_err(|cause| invalid(&format!("the gzip data is damaged or cut short ({cause})")))?
        .ok_or_else(|| invalid("unpacked, the file is larger than the limit of 1 GB"))
}

/// All of a stream, or `None` if it has more than `most` bytes. `length` is 0 if it is not known.
fn drain(stream: impl Read, length: u64, most: u64) -> io::Result<Option<Vec<u8>>> {
    if length > most {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(length as usize);
    stream.take(most + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}
