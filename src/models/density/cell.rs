//! A region with bounds on the density. Heights and masses are natural logarithms.

use std::cmp::Ordering;

use super::curve::{Curve, Heights};
use super::refusal::Refusal;
use super::region::Region;
use crate::formula::{Interval, log_difference};

#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub region: Region,
    pub heights: Interval,
    /// Whether the formula may be negative or undefined somewhere in it.
    pub is_doubtful: bool,
    pub log_length: f64,
    /// The mass between the two heights.
    pub doubt: f64,
}

impl Cell {
    pub fn new(curve: &Curve, region: Region) -> Result<Self, Refusal> {
        let Heights { range, is_doubtful } = curve.over(&region)?;
        let log_length = region.log_length();
        Ok(Self {
            region,
            heights: range,
            is_doubtful,
            log_length,
            doubt: log_length + log_difference(range),
        })
    }

    /// The mass under the upper height.
    pub fn mass(&self) -> f64 {
        self.log_length + self.heights.high
    }

    /// The mass under the lower height.
    pub fn sure_mass(&self) -> f64 {
        self.log_length + self.heights.low
    }

    /// The mass that could hide between two neighbouring coordinates, where no draw would see it.
    pub fn hidden_mass(&self) -> f64 {
        self.doubt - self.log_length + self.region.log_grain()
    }
}

// Among unbounded cells the narrowest comes first, so that a pole is reached quickly.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        let narrower = || other.log_length.total_cmp(&self.log_length);
        self.doubt.total_cmp(&other.doubt).then_with(narrower)
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}
