//! The values that flags take.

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

pub fn effort(text: &str) -> Result<f64, String> {
    let effort = Some(number(text)?).filter(|effort| (1e-3..=1e6).contains(effort));
    effort.ok_or_else(|| "expected a number from 0.001 to 1e6".into())
}

/// Numbers with commas between them.
#[derive(Debug, Clone)]
pub struct List(pub Vec<f64>);

pub fn list(text: &str) -> Result<List, String> {
    text.split(',')
        .map(number)
        .collect::<Result<_, _>>()
        .map(List)
}

/// Exactly `N` numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let wrong_length = |found: Vec<f64>| format!("expected {N} numbers, and found {}", found.len());
    list(text)?.0.try_into().map_err(wrong_length)
}

/// The sides of a lattice.
#[derive(Debug, Clone, Copy)]
pub struct Sides {
    pub rows: usize,
    pub columns: usize,
}

pub fn sides(text: &str) -> Result<Sides, String> {
    let side = |text| {
        count(text)
            .ok()
            .and_then(|side| usize::try_from(side).ok())
            .filter(|&side| side > 0)
    };
    let parsed = text
        .split_once(['x', 'X', '×'])
        .and_then(|(rows, columns)| side(rows).zip(side(columns)));
    let (rows, columns) =
        parsed.ok_or("expected rows x columns, each at least 1, such as 32x32")?;
    Ok(Sides { rows, columns })
}

/// `NODE=VALUE`.
pub fn assignment(text: &str) -> Result<(String, f64), String> {
    let (node, value) = text
        .rsplit_once('=')
        .ok_or("expected NODE=VALUE, such as 3=1")?;
    Ok((node.trim().to_owned(), number(value)?))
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
