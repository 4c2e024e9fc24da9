//! A run of coordinates with one type of family: the inner loop of a sweep.

use std::any::Any;

use super::names::Names;
use crate::coupler::Coupler;
use crate::lanes::{Aligned, LANES, Row, Streams};
use crate::{Bounds, Fault, Ordered, StateSet, Stream, cancel};

/// A sweep looks for a cancellation after this many coordinates.
const BETWEEN_CHECKPOINTS: usize = 256;

/// Noise that a dominating process has chosen for a coordinate.
pub(super) type Imputed = Option<Box<dyn Any + Send + Sync>>;

/// What the blocks of one sweep share.
pub(super) struct Context<'a> {
    pub(super) rng: Stream,
    pub(super) fixed: &'a [bool],
    /// By coordinate. It may be shorter than the state.
    pub(super) imputed: &'a [Imputed],
    pub(super) names: &'a Names,
}

impl<'a> Context<'a> {
    /// The noise that a dominating process has chosen for a coordinate, if it has.
    #[inline(always)]
    pub(super) fn imputed<N: 'static>(&self, coordinate: usize) -> Result<Option<&'a N>, Fault> {
        let Some(Some(imputed)) = self.imputed.get(coordinate) else {
            return Ok(None);
        };
        let cause = "was given noise of another type than its family's";
        let mismatch = || self.names.fault(coordinate, cause);
        imputed.downcast_ref().map(Some).ok_or_else(mismatch)
    }
}

pub(super) trait Block: Send + Sync {
    fn sweep(&self, state: &mut [f64], context: &mut Context<'_>) -> Result<(), Fault>;

    fn sweep_bounds(
        &self,
        lower: &mut [f64],
        upper: &mut [f64],
        context: &mut Context<'_>,
    ) -> Result<(), Fault>;

    /// Its way to sweep many draws at once, if it has one.
    fn abreast(&self) -> Option<&dyn SweepsAbreast> {
        None
    }
}

pub(super) trait SweepsAbreast {
    /// [`Block::sweep_bounds`] in each lane. It gives up at a parameter that is not allowed.
    fn sweep_abreast(
        &self,
        state: &mut Bounds<&mut [Row]>,
        fixed: &[bool],
        rng: &mut Streams,
    ) -> Option<()>;
}

/// The parameters of a block's coordinates, by their row in the block.
pub(super) trait Parameters: Send + Sync {
    fn at(&self, row: usize, state: &[f64]) -> Result<f64, String>;

    /// An end that cannot be told because the state is unbounded is that of `range`.
    fn over(
        &self,
        row: usize,
        state: Bounds<&[f64]>,
        range: Bounds<f64>,
    ) -> Result<Bounds<f64>, String>;

    /// Whether it has [`over_abreast`](Self::over_abreast).
    const GOES_ABREAST: bool = false;

    /// Sets each lane of the `parameter` to [`over`](Self::over), and says whether all are within range.
    fn over_abreast(
        &self,
        _row: usize,
        _: Bounds<&[Row]>,
        _: Bounds<f64>,
        _parameter: &mut Bounds<Row>,
    ) -> bool {
        false
    }
}

pub(super) struct Conditionals<F, P> {
    pub(super) first: usize,
    pub(super) families: Vec<F>,
    pub(super) parameters: P,
}

impl<F, P> Block for Conditionals<F, P>
where
    F: Coupler<Noise: 'static> + Send + Sync,
    P: Parameters,
{
    fn sweep(&self, state: &mut [f64], context: &mut Context<'_>) -> Result<(), Fault> {
        let names = context.names;
        self.for_each_free(context, |row, family, noise| {
            let coordinate = self.first + row;
            let parameter = self
                .parameters
                .at(row, state)
                .map_err(|cause| names.fault(coordinate, &cause))?;
            check_parameter(
                names,
                coordinate,
                Bounds::point(parameter),
                family.parameters(),
            )?;
            state[coordinate] = family.value(parameter, noise);
            check_value(coordinate, Bounds::point(state[coordinate]))
        })
    }

    fn sweep_bounds(
        &self,
        lower: &mut [f64],
        upper: &mut [f64],
        context: &mut Context<'_>,
    ) -> Result<(), Fault> {
        // One check of each index then serves both ends.
        let upper = &mut upper[..lower.len()];
        let names = context.names;
        self.for_each_free(context, |row, family, noise| {
            let (coordinate, range) = (self.first + row, family.parameters());
            let parameter = self
                .parameters
                .over(row, Bounds::new(lower, upper), range)
                .map_err(|cause| names.fault(coordinate, &cause))?;
            check_parameter(names, coordinate, parameter, range)?;
            let value = family.bounds(parameter, noise);
            (lower[coordinate], upper[coordinate]) = (value.lower, value.upper);
            check_value(coordinate, value)
        })
    }

    fn abreast(&self) -> Option<&dyn SweepsAbreast> {
        if P::GOES_ABREAST { Some(self) } else { None }
    }
}

impl<F: Coupler, P: Parameters> SweepsAbreast for Conditionals<F, P> {
    fn sweep_abreast(
        &self,
        Bounds { lower, upper }: &mut Bounds<&mut [Row]>,
        fixed: &[bool],
        rng: &mut Streams,
    ) -> Option<()> {
        let Aligned(parameter) = &mut Aligned(Bounds::point([0.0; LANES]));
        for (row, family) in self.families.iter().enumerate() {
            let (coordinate, range) = (self.first + row, family.parameters());
            if fixed[coordinate] {
                continue;
            }
            let state = Bounds::new(&**lower, &**upper);
            if !(self.parameters).over_abreast(row, state, range, parameter) {
                return None;
            }
            let draws = Bounds::new(&mut lower[coordinate], &mut upper[coordinate]);
            family.bounds_abreast(parameter, rng, draws);
        }
        Some(())
    }
}

#[inline(always)]
pub(super) fn is_within(Bounds { lower, upper }: Bounds<f64>, range: Bounds<f64>) -> bool {
    (range.lower <= lower) & (lower <= upper) & (upper <= range.upper)
}

impl<F: Coupler<Noise: 'static>, P> Conditionals<F, P> {
    /// Noise is read in the same order whatever the state, so a seed replays it.
    #[inline]
    fn for_each_free(
        &self,
        context: &mut Context<'_>,
        mut update: impl FnMut(usize, &F, &F::Noise) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let fixed = &context.fixed[self.first..];
        for (row, (family, &fixed)) in self.families.iter().zip(fixed).enumerate() {
            pause(self.first + row)?;
            if fixed {
                continue;
            }
            let drawn;
            let noise = if let Some(imputed) = context.imputed(self.first + row)? {
                imputed
            } else {
                drawn = family.noise(&mut context.rng);
                &drawn
            };
            update(row, family, noise)?;
        }
        Ok(())
    }
}

/// Lets a long sweep be cancelled.
#[inline]
pub(super) fn pause(coordinate: usize) -> Result<(), Fault> {
    match (coordinate + 1).is_multiple_of(BETWEEN_CHECKPOINTS) {
        true => cancel::checkpoint(),
        false => Ok(()),
    }
}

#[inline]
fn check_parameter(
    names: &Names,
    coordinate: usize,
    parameter: Bounds<f64>,
    range: Bounds<f64>,
) -> Result<(), Fault> {
    let Bounds { lower, upper } = parameter;
    if is_within(parameter, range) {
        return Ok(());
    }
    Err(
        match [lower, upper].into_iter().find(|end| !range.contains(end)) {
            Some(end) if !end.is_nan() => outside(names, coordinate, end, range),
            _ => disorder(coordinate, parameter),
        },
    )
}

#[inline]
pub(super) fn check_value(coordinate: usize, value: Bounds<f64>) -> Result<(), Fault> {
    if value.lower.precedes(&value.upper) {
        Ok(())
    } else {
        Err(disorder(coordinate, value))
    }
}

#[cold]
fn disorder(coordinate: usize, bounds: Bounds<f64>) -> Fault {
    if bounds.lower.is_nan() || bounds.upper.is_nan() {
        Fault::NotANumber { coordinate }
    } else {
        let values = Some(Box::new([bounds.lower, bounds.upper]));
        Fault::Crossed { coordinate, values }
    }
}

#[cold]
fn outside(
    names: &Names,
    coordinate: usize,
    parameter: f64,
    Bounds { lower, upper }: Bounds<f64>,
) -> Fault {
    let cause = format!("has parameter {parameter:?}, but its family takes {lower:?} to {upper:?}");
    names.fault(coordinate, &cause)
}
