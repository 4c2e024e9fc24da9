//! The tables of `tests/reference`, which mpmath made.

/// Each line's name, arguments and values.
pub(crate) fn rows(table: &str) -> impl Iterator<Item = (&str, Vec<f64>, Vec<f64>)> {
    let numbers = |text: &str| Vec::from_iter(text.split_whitespace().map(|x| x.parse().unwrap()));
    table.lines().map(move |line| {
        let (name, rest) = line.split_once(' ').unwrap();
        let (arguments, values) = rest.split_once('|').unwrap();
        (name, numbers(arguments), numbers(values))
    })
}
