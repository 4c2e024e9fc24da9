//! From a file to text with `\n` line ends.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Problem};
use super::notes::Notes;

/// Decoding at most triples a file's size, so offsets into its text fit in 32 bits.
const MAX_BYTES: u64 = 1_000_000_000;

const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (
        b"PK\x03\x04",
        "a workbook (.xlsx, .ods) or a zip archive; save the sheet as CSV",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an Excel workbook (.xls); save the sheet as CSV",
    ),
    (
        b"\x1F\x8B",
        "a compressed file (.gz, .rds); unpack it, or save the table as CSV",
    ),
    (
        b"\x93NUMPY",
        "a NumPy array; save it as CSV, with numpy.savetxt",
    ),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
];

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let invalid = |cause| InputError::invalid(path, None, cause);
    let failed = |cause: io::Error| match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => invalid("there is no such file"),
        ErrorKind::IsADirectory => invalid("this is a folder, not a file"),
        _ => InputError::Io {
            path: path.to_owned(),
            cause,
        },
    };
    let file = File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    if file.metadata().map_err(failed)?.len() <= MAX_BYTES {
        // A pipe has no length to check beforehand.
        file.take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
        if bytes.len() as u64 <= MAX_BYTES {
            return Ok(bytes);
        }
    }
    Err(invalid("the file is larger than the limit of 1 GB"))
}

pub(super) fn decode(bytes: Vec<u8>, notes: &mut Notes) -> Result<String, Problem> {
    if let Some((_, format)) = OTHER_FORMATS
        .iter()
        .find(|(magic, _)| bytes.starts_with(magic))
    {
        return Err(Problem::new(format!("this is {format}")));
    }
    let mut text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                let name = encoding.name();
                Problem::new(format!(
                    "the file starts as {name} but is not; save it as UTF-8 CSV"
                ))
            })?
            .into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            notes.add("bytes that are not UTF-8 were read as Windows-1252");
            // A UTF-8 file with one pasted byte keeps its other accents.
            let mut text = String::new();
            for chunk in error.as_bytes().utf8_chunks() {
                text += chunk.valid();
                text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            }
            text
        }),
    };
    if text.contains('\0') {
        return Err(Problem::new(
            "this is not a text file; save the table as CSV",
        ));
    }
    if text.contains('\r') {
        // Python's csv module doubles the CR on Windows.
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1A').len());
    Ok(text)
}

/// Digits and separators have a zero high byte, so UTF-16 has zeros in every other place.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    let lopsided = even.max(odd) > start.len() / 16 && even.max(odd) > 4 * even.min(odd);
    lopsided.then_some((if odd > even { UTF_16LE } else { UTF_16BE }, 0))
}
