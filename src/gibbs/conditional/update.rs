//! The update of one coordinate from its family and its formulas.

use super::Family;
use crate::coupler::LINE;
use crate::gibbs::block::{Block, Context, check_value, pause};
use crate::gibbs::formula::{Expression, with_each};
use crate::{Bounds, Fault, StateSet, cancel};

/// An update with this many terms looks for a cancellation first.
const MANY_TERMS: usize = 256;

pub(super) struct Argument {
    pub(super) name: &'static str,
    pub(super) range: Bounds<f64>,
    pub(super) expression: Expression,
}

pub(super) struct Update<F> {
    pub(super) coordinate: usize,
    pub(super) family: F,
    pub(super) arguments: Vec<Argument>,
    pub(super) terms: usize,
}

impl<F: Family<Noise: 'static> + Send + Sync> Block for Update<F> {
    fn sweep(&self, state: &mut [f64], context: &mut Context<'_>) -> Result<(), Fault> {
        self.unless_fixed(context, |noise, context| {
            let at = |argument: &Argument| argument.expression.at(state);
            let value = with_each(&self.arguments, 0.0, at, |at| {
                self.value(at, noise, context)
            })?;
            state[self.coordinate] = value;
            Ok(())
        })
    }

    fn sweep_bounds(
        &self,
        lower: &mut [f64],
        upper: &mut [f64],
        context: &mut Context<'_>,
    ) -> Result<(), Fault> {
        self.unless_fixed(context, |noise, context| {
            let state = Bounds::new(&*lower, &*upper);
            let over = |argument: &Argument| argument.over(&state);
            let value = with_each(&self.arguments, LINE, over, |over| {
                self.bounds(over, noise, context)
            })?;
            (lower[self.coordinate], upper[self.coordinate]) = (value.lower, value.upper);
            Ok(())
        })
    }
}

impl Argument {
    /// A box holds more than the chain's states, and its bounds are loose, so they may overshoot the
    /// family's range. If they miss it altogether, the result is a point outside it.
    #[inline]
    pub(super) fn over(&self, state: &Bounds<&[f64]>) -> Bounds<f64> {
        let (Bounds { lower, upper }, range) = (self.expression.over(state), self.range);
        let least = if range.lower > lower {
            range.lower
        } else {
            lower
        };
        let most = if range.upper < upper {
            range.upper
        } else {
            upper
        };
        if least <= most {
            Bounds::new(least, most)
        } else {
            Bounds::point(if lower > range.upper { lower } else { upper })
        }
    }

    pub(super) fn allowed(&self) -> String {
        let Bounds { lower, upper } = self.range;
        format!("its family takes {lower:?} to {upper:?}")
    }
}

impl<F: Family<Noise: 'static>> Update<F> {
    #[inline]
    fn unless_fixed(
        &self,
        context: &mut Context<'_>,
        update: impl FnOnce(&F::Noise, &Context<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        pause(self.coordinate)?;
        if context.fixed[self.coordinate] {
            return Ok(());
        }
        if self.terms >= MANY_TERMS {
            cancel::checkpoint()?;
        }
        let drawn;
        let noise = if let Some(imputed) = context.imputed(self.coordinate)? {
            imputed
        } else {
            drawn = self.family.noise(&mut context.rng);
            &drawn
        };
        update(noise, context)
    }

    #[inline]
    fn value(&self, at: &[f64], noise: &F::Noise, context: &Context<'_>) -> Result<f64, Fault> {
        for (argument, &parameter) in self.arguments.iter().zip(at) {
            self.check(argument, parameter, context)?;
        }
        match self.family.value(at, noise) {
            value if value.is_nan() => Err(self.no_law(at, context)),
            value => Ok(value),
        }
    }

    #[inline]
    fn bounds(
        &self,
        over: &[Bounds<f64>],
        noise: &F::Noise,
        context: &Context<'_>,
    ) -> Result<Bounds<f64>, Fault> {
        if over.iter().all(|side| side.lower == side.upper) {
            let value = with_each(
                over,
                0.0,
                |side| side.lower,
                |at| self.value(at, noise, context),
            );
            return value.map(Bounds::point);
        }
        for (argument, side) in self.arguments.iter().zip(over) {
            self.check(argument, side.lower, context)?;
        }
        let mut value = self.family.bounds(over, noise);
        if value.lower.is_nan() {
            value.lower = self.family.support().lower;
        }
        if value.upper.is_nan() {
            value.upper = self.family.support().upper;
        }
        check_value(self.coordinate, value).map(|()| value)
    }

    #[inline]
    fn check(&self, argument: &Argument, value: f64, context: &Context<'_>) -> Result<(), Fault> {
        if argument.range.contains(&value) {
            return Ok(());
        }
        Err(self.outside(argument, value, context))
    }

    #[cold]
    fn outside(&self, argument: &Argument, value: f64, context: &Context<'_>) -> Fault {
        let (name, allowed) = (argument.name, argument.allowed());
        let cause = format!("has {name} {value:?}, but {allowed}");
        context.names.fault(self.coordinate, &cause)
    }

    #[cold]
    fn no_law(&self, at: &[f64], context: &Context<'_>) -> Fault {
        const SHOWN: usize = 6;
        let each = self.arguments.iter().zip(at).take(SHOWN);
        let each = each.map(|(argument, value)| format!("{} {value:?}", argument.name));
        let rest = (at.len() > SHOWN).then(|| "…".to_string());
        let list = each.chain(rest).collect::<Vec<_>>().join(", ");
        context
            .names
            .fault(self.coordinate, &format!("has no law at {list}"))
    }
}
