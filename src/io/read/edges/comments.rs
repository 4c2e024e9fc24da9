//! Comments that follow a line's data, as INLA and networkx allow.

/// The text without them, and the lines that had one.
pub(super) fn strip(text: &str) -> (String, Vec<usize>) {
    let (mut stripped, mut lines) = (String::new(), Vec::new());
    for (line, content) in (1..).zip(text.lines()) {
        let data = before_comment(content);
        lines.extend(data.map(|_| line));
        stripped.extend([data.unwrap_or(content), "\n"]);
    }
    (stripped, lines)
}

fn before_comment(line: &str) -> Option<&str> {
    let (mut is_quoted, mut last) = (false, ' ');
    let (data, comment) = line.split_once(|c: char| {
        is_quoted ^= c == '"';
        let before = std::mem::replace(&mut last, c);
        c == '#' && !is_quoted && (before.is_whitespace() || before.is_ascii_digit())
    })?;
    // In `a,Plot # 2,0.5` it is part of a name.
    let has_more_cells = [',', ';', '\t']
        .iter()
        .any(|&c| data.trim().contains(c) && comment.contains(c));
    (!data.trim().is_empty() && !has_more_cells).then(|| data.trim_end())
}
