//! Numbers as people type and read them.

/// A whole number, also written as `1e6`, `2.5e3` or `1_000_000`.
pub fn count(text: &str) -> Result<u64, String> {
    let plain = text.trim().replace('_', "").to_ascii_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    // In integers, since a float would round counts and seeds above 2⁵³.
    let exact = || {
        let places = exponent
            .parse::<u32>()
            .ok()?
            .checked_sub(fraction.len().try_into().ok()?)?;
        let digits: u64 = format!("{whole}{fraction}").parse().ok()?;
        digits.checked_mul(10_u64.checked_pow(places)?)
    };
    exact().ok_or_else(|| "expected a whole number from 0 to 2^64 - 1, such as 5000 or 1e6".into())
}

/// A number, which may be `inf`, and may have a typographic minus.
pub fn number(text: &str) -> Result<f64, String> {
    let parsed = text.trim().replace('−', "-").parse();
    parsed.map_err(|_| match text.contains(',') {
        true => "expected one number, with a point as its decimal mark".into(),
        false => format!("{text:?} is not a number"),
    })
}

/// The rows and columns of a lattice.
pub(super) fn sides(text: &str) -> Result<(usize, usize), String> {
    let side = |text| {
        count(text)
            .ok()
            .and_then(|side| usize::try_from(side).ok())
            .filter(|&side| side > 0)
    };
    let parsed = text
        .split_once(['x', 'X', '×'])
        .and_then(|(rows, columns)| side(rows).zip(side(columns)));
    parsed.ok_or_else(|| "expected rows x columns, each at least 1, such as 32x32".into())
}

/// `NODE=VALUE`.
pub(super) fn assignment(text: &str) -> Result<(String, f64), String> {
    let (node, value) = text
        .rsplit_once('=')
        .ok_or("expected NODE=VALUE, such as 3=1")?;
    Ok((node.trim().to_owned(), number(value)?))
}

/// The shortest text that reads back as `value`.
pub(super) fn exact(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").map(String::from).unwrap_or(text)
}

/// A number to this many significant digits, or to all the digits of its whole part.
pub fn brief(value: f64, digits: usize) -> String {
    if value.is_nan() {
        "-".into()
    } else if value == value.trunc() && value.abs() < 1e10 {
        format!("{value}")
    } else if (1e-4..1e10).contains(&value.abs()) {
        let decimals = digits as i32 - 1 - value.abs().log10().floor() as i32;
        format!("{value:.*}", decimals.max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// A seed of at most 15 digits, all of which R, JSON and spreadsheets keep.
pub fn fresh_seed_from(entropy: u64) -> u64 {
    entropy % 1_000_000_000_000_000
}

#[cfg(test)]
mod tests {
    use super::count;

    #[test]
    fn counts_are_read_exactly() {
        for text in ["1000000", "1_000_000", "1e6", "1E+06", "0.1e7", "1000000.0"] {
            assert_eq!(count(text), Ok(1_000_000), "{text}");
        }
        assert_eq!(count("18446744073709551615"), Ok(u64::MAX));
        assert_eq!(count("1.8014398509481985e16"), Ok((1 << 54) + 1));
        for text in [
            "",
            "-1",
            "1.5",
            "1e-3",
            "1e20",
            "e5",
            "nan",
            "1,000",
            "1e99999999999",
        ] {
            assert!(count(text).is_err(), "{text}");
        }
    }
}
