//! Words and numbers for labels.

/// A user's text with at most `longest` characters, none of which XML forbids or which turn the
/// direction of writing. The SVG back end escapes markup.
pub(super) fn clean(text: &str, longest: usize) -> String {
    let is_hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{FFFE}' | '\u{FFFF}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let spaced = text
        .chars()
        .map(|c| if c.is_whitespace() { ' ' } else { c });
    let shown: Vec<char> = spaced.filter(|&c| !is_hidden(c)).collect();
    if shown.len() <= longest {
        return shown.into_iter().collect();
    }
    // Long names often differ only at their ends.
    let tail = longest / 3;
    let (start, end) = (&shown[..longest - tail - 1], &shown[shown.len() - tail..]);
    start.iter().chain(&['…']).chain(end).collect()
}

/// Roughly how many pixels text takes in a wide font of this size.
pub(super) fn width(text: &str, size: u32) -> u32 {
    let tenths = |c: char| match c {
        '\u{2E80}'.. => 10,
        'A'..='Z' | 'm' | 'w' => 8,
        ' ' | '.' | ',' | 'i' | 'l' | 't' | 'r' => 4,
        _ => 7,
    };
    text.chars().map(tenths).sum::<u32>() * size / 10
}

/// As in "12,345".
pub(super) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// The exponent of a number's leading digit.
pub(super) fn magnitude(value: f64) -> i32 {
    if value == 0.0 || !value.is_finite() {
        0
    } else {
        value.abs().log10().floor() as i32
    }
}

/// A number down to the digit worth `10^last`, in scientific notation if `scientific`.
pub(super) fn digits(value: f64, last: i32, scientific: bool) -> String {
    let text = match value {
        0.0 => "0".into(),
        _ if scientific => format!("{value:.*e}", (magnitude(value) - last).max(0) as usize),
        _ => format!("{value:.*}", (-last).max(0) as usize),
    };
    text.replace('-', "−").replace("inf", "∞")
}

/// A number to `significant` digits, or in full if it is a modest whole number.
pub(super) fn rounded(value: f64, significant: i32) -> String {
    let size = magnitude(value);
    let scientific = !(-4..7).contains(&size);
    let text = digits(value, size + 1 - significant, scientific);
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    match number.contains('.') {
        true => format!(
            "{}{exponent}",
            number.trim_end_matches('0').trim_end_matches('.')
        ),
        false => text,
    }
}

/// How many significant digits tell two numbers apart, and at least 4.
pub(super) fn digits_apart(low: f64, high: f64) -> i32 {
    let size = low.abs().max(high.abs());
    (magnitude(size / (high - low)) + 3).clamp(4, 17)
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share, 3))
}

/// As in "10⁻³".
pub(super) fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10"
            .chars()
            .chain(exponent.to_string().chars().map(raise))
            .collect(),
    }
}
