//! A uniformly random tiling of a hexagon by lozenges, drawn as a picture.
//!
//! `cargo run --release --example lozenge_tilings -- FILE.svg`
//!
//! Shade the three kinds of lozenge, and a tiling is a pile of cubes in the corner of a box: a plane
//! partition. Piles are ordered by their heights, between the empty box and the full one.

use std::error::Error;

use perfectsim::audit::Audit;
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Independent, Monotone, Sampler, Seed, Stream, Sweep};

/// Piles in a box with this side. A state has the height of each column, row by row.
#[derive(Debug)]
pub struct Piles(pub usize);

impl Piles {
    /// The heights that a column can have, between the columns in front of it and those behind.
    fn room(&self, heights: &[usize], column: usize) -> Bounds<usize> {
        let side = self.0;
        let (i, j) = (column / side, column % side);
        let at = |i, j| {
            if i < side && j < side {
                heights[i * side + j]
            } else {
                0
            }
        };
        let left = if i == 0 { side } else { at(i - 1, j) };
        let right = if j == 0 { side } else { at(i, j - 1) };
        Bounds::new(at(i + 1, j).max(at(i, j + 1)), left.min(right))
    }

    /// Most arrays between the empty box and the full one are no piles.
    pub fn is_pile(&self, heights: &[usize]) -> bool {
        (0..heights.len()).all(|column| heights[column] <= self.room(heights, column).upper)
    }
}

impl Monotone for Piles {
    type State = Vec<usize>;
    type Noise = Seed;

    /// Gives each column in turn a uniform height among those that it can have.
    fn update(&self, sweep: &mut Sweep<Vec<usize>>, seed: &Seed) {
        // Inside the loop, `stream` would give every column the same number.
        let mut rng = seed.stream();
        for column in 0..self.0 * self.0 {
            let uniform: f64 = rng.random();
            sweep.monotone_block(
                |heights| &mut heights[column],
                |heights| {
                    let room = self.room(heights, column);
                    room.lower + (uniform * (room.width() + 1) as f64) as usize
                },
            );
        }
    }
}

impl Independent for Piles {
    fn start(&self) -> Bounds<Vec<usize>> {
        let level = |height| vec![height; self.0 * self.0];
        Bounds::new(level(0), level(self.0))
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}

/// The pile seen along the box's diagonal. Each line of sight along an axis ends on one lozenge.
fn picture(side: usize, heights: &[usize]) -> String {
    let height = |x: usize, y: usize| heights[x * side + y];
    let corner = |x: usize, y: usize, z: usize| {
        let [x, y, z] = [x, y, z].map(|length| length as i64);
        format!("M{} {}", 7 * (y - x), 4 * (x + y) - 8 * z)
    };
    let mut faces = [const { String::new() }; 3];
    for (a, b) in (0..side * side).map(|line| (line / side, line % side)) {
        let along_x = (0..side).filter(|&x| height(x, a) > b).count();
        let along_y = (0..side).filter(|&y| height(a, y) > b).count();
        faces[0] += &(corner(a, b, height(a, b)) + "l7 4-7 4-7-4z");
        faces[1] += &(corner(along_x, a, b) + "l7 4v-8l-7-4z");
        faces[2] += &(corner(a, along_y, b) + "l-7 4v-8l7-4z");
    }
    let (x, y) = (7 * side + 2, 8 * side + 2);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\" width=\"480\">\n\
         <g transform=\"translate({x} {y})\" stroke=\"#222\" stroke-width=\"0.3\">\n",
        2 * x,
        2 * y
    );
    for (outline, colour) in faces.iter().zip(["#f5deaa", "#56a0d3", "#1f4e79"]) {
        svg += &format!("<path fill=\"{colour}\" d=\"{outline}\"/>\n");
    }
    svg + "</g>\n</svg>\n"
}

fn main() -> Result<(), Box<dyn Error>> {
    // By MacMahon's formula, a box of side 2 holds 20 piles.
    let small = Piles(2);
    let report = Audit::new(&small)
        .support(|heights| small.is_pile(heights))
        .log_density(|_| 0.0)
        .probability("empty", |heights| heights[0] == 0, 1.0 / 20.0)
        .run();
    assert!(report.passed_and_tested_law(), "{report}");

    let side = 30;
    let heights = Sampler::new(&Piles(side), 1).draw(0)?;
    let path = std::env::args().nth(1);
    let path = path.unwrap_or("lozenge-tiling.svg".into());
    std::fs::write(&path, picture(side, &heights))?;
    println!("{path} shows {} cubes", heights.iter().sum::<usize>());
    Ok(())
}
