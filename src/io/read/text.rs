//! From bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Problem;
use super::foreign;
use super::notes::Notes;

pub(super) fn decode(bytes: Vec<u8>, notes: &mut Notes) -> Result<String, Problem> {
    foreign::refuse_binary(&bytes)?;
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
    foreign::refuse_text(&text)?;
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
