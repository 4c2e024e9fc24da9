//! Rewrites a sum of squared linear terms as its least value plus one square for each coordinate.
//!
//! Bounded one by one, the squares (yᵢ − μ)² all reach 0, though no μ makes them all 0.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::DMatrix;

use super::Operation;
use super::expression::{Atom, Expression};

/// Squares in more coordinates than this are reduced only with those that read the very same ones,
/// which keeps a sparse model sparse.
const FEW_COORDINATES: usize = 64;

/// coefficient·(constant + Σ slope·coordinate)², and the place of its term.
struct Square {
    place: usize,
    coefficient: f64,
    constant: f64,
    slopes: BTreeMap<usize, f64>,
}

pub(super) fn reduce(mut sum: Expression) -> Expression {
    let terms = sum.terms.iter().enumerate();
    let squares = terms.filter_map(|(place, term)| Square::new(place, term));
    let squares: Vec<Square> = squares.collect();
    let read: BTreeSet<&usize> = squares.iter().flat_map(|each| each.slopes.keys()).collect();

    let mut groups = BTreeMap::<(bool, Vec<usize>), Vec<&Square>>::new();
    for square in &squares {
        let columns = if read.len() <= FEW_COORDINATES {
            read.iter().map(|&&coordinate| coordinate).collect()
        } else {
            square.slopes.keys().copied().collect()
        };
        let key = (square.coefficient > 0.0, columns);
        groups.entry(key).or_default().push(square);
    }
    for ((is_positive, columns), group) in groups {
        if group.len() > columns.len() {
            for square in &group {
                sum.terms[square.place].0 = 0.0;
            }
            let sign = if is_positive { 1.0 } else { -1.0 };
            add_triangle(&mut sum, sign, &triangle(&group, &columns), &columns);
        }
    }
    Expression::new(sum.constant, sum.terms)
}

/// The R of QR, for the matrix whose rows are the squares' slopes and then their constant.
fn triangle(squares: &[&Square], columns: &[usize]) -> DMatrix<f64> {
    let entry = |row: usize, column: usize| {
        let square = squares[row];
        let slope = |coordinate| square.slopes.get(coordinate).copied().unwrap_or(0.0);
        square.coefficient.abs().sqrt() * columns.get(column).map_or(square.constant, slope)
    };
    let matrix = DMatrix::from_fn(squares.len(), columns.len() + 1, entry);
    matrix.qr().unpack_r()
}

fn add_triangle(sum: &mut Expression, sign: f64, triangle: &DMatrix<f64>, columns: &[usize]) {
    for row in triangle.row_iter() {
        let coordinates = columns.iter().map(|&column| Atom::Coordinate(column));
        let slopes = row.iter().copied().zip(coordinates).collect();
        let base = Expression::new(row[columns.len()], slopes);
        if base.terms.is_empty() {
            sum.constant += sign * base.constant * base.constant;
        } else {
            let square = Atom::call(Operation::Square, vec![base]);
            sum.terms.push((sign, square));
        }
    }
}

impl Square {
    fn new(place: usize, (coefficient, atom): &(f64, Atom)) -> Option<Self> {
        let base = &atom.operands_of(Operation::Square)?[0];
        let mut square = Self {
            place,
            coefficient: *coefficient,
            constant: 0.0,
            slopes: BTreeMap::new(),
        };
        square.add_to_base(1.0, base)?;
        Some(square)
    }

    /// Fails unless `part` is linear.
    fn add_to_base(&mut self, factor: f64, part: &Expression) -> Option<()> {
        self.constant += factor * part.constant;
        for (coefficient, atom) in &part.terms {
            let factor = factor * coefficient;
            match atom {
                Atom::Coordinate(at) => *self.slopes.entry(*at).or_default() += factor,
                _ => self.add_to_base(factor, &atom.operands_of(Operation::Group)?[0])?,
            }
        }
        Some(())
    }
}
