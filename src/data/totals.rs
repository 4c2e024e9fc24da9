//! Rows of a table that sum up others.

const LABELS: &str = "all alle everything overall combined pooled margin together total totals totale totaal totalt \
    subtotal grand sum sums summe summa somme suma gesamt insgesamt zusammen ensemble tous todos σ ∑ 合计 合計 总计 итого всего";

/// Whether a cell's first or last word is one that heads totals, as in "All" or "North total".
pub fn is_label(cell: &str) -> bool {
    let mut words = cell
        .split(|c: char| !c.is_alphabetic() && c != '∑')
        .filter(|word| !word.is_empty());
    let is_listed = |word: &str| {
        let word = word.to_lowercase();
        LABELS.split(' ').any(|label| label == word)
    };
    cell.len() < 64
        && [words.next(), words.next_back()]
            .into_iter()
            .flatten()
            .any(is_listed)
}

/// A sum that leaves out missing values.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    /// How many terms are not 0.
    terms: usize,
}

impl Sum {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let terms = values.filter(|value| *value != 0.0 && !value.is_nan());
        terms.fold(Self::default(), |sum, term| Self {
            value: sum.value + term,
            terms: sum.terms + 1,
        })
    }

    /// Totals of fractions may be rounded by `slack`, as a share.
    fn is(self, total: f64, least_terms: usize, slack: f64) -> bool {
        let slack = if self.value.fract() == 0.0 && total.fract() == 0.0 {
            0.0
        } else {
            slack
        };
        self.terms >= least_terms
            && total.is_finite()
            && (self.value - total).abs() <= slack * total.abs()
    }
}

/// The labelled rows, if each is in some column the sum of all the plain rows, or of those just above it.
pub fn labelled(columns: &[&[f64]], is_labelled: &[bool]) -> Vec<usize> {
    let rows = Vec::from_iter((0..is_labelled.len()).filter(|&row| is_labelled[row]));
    let is_alone = rows.len() == 1;
    let mut is_sum = vec![false; rows.len()];
    for column in columns.iter().filter(|_| !rows.is_empty()) {
        let all = Sum::of(
            column
                .iter()
                .zip(is_labelled)
                .filter(|cell| !cell.1)
                .map(|cell| *cell.0),
        );
        let mut start = 0;
        for (&row, is_sum) in rows.iter().zip(&mut is_sum) {
            let above = Sum::of(column[start..row].iter().copied());
            // A subtotal seldom comes alone, and two small counts often add up to a third.
            let least = if is_alone { 3 } else { 2 };
            *is_sum |= all.is(column[row], 2, 1e-3) || above.is(column[row], least, 1e-3);
            start = row + 1;
        }
    }
    if is_sum.contains(&false) {
        Vec::new()
    } else {
        rows
    }
}

/// Whether the last row is the sum of at least three others, in every column where it has a value.
pub fn is_last(columns: &[&[f64]]) -> bool {
    let split = columns.iter().filter_map(|column| column.split_last());
    let mut filled = split.filter(|(last, _)| !last.is_nan()).peekable();
    filled.peek().is_some()
        && filled.all(|(&last, above)| Sum::of(above.iter().copied()).is(last, 3, 1e-9))
}
