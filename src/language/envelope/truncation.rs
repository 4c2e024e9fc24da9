//! The log density of a truncated law whose probability has no closed form in the unknowns.
//!
//! It is written about a point c between the ends, as ln(f(x)/f(c)) less the logarithm of the mass over
//! f(c). That mass is the sum of an [`Arm`] on each side of c, and no large terms cancel in it.

use super::arm::{Arm, Side};
use super::curve::Curve;
use super::graph::{Atom, Graph};
use super::laws::{log_power_less_one, log_rising, untruncated};
use super::sum::Sum;
use crate::language::Distribution::{self, *};

/// The step to the first place from the second, along a kernel.
type Step = fn(&mut Graph, &Sum, &Sum) -> Sum;

impl Graph {
    pub fn arm(&mut self, arm: Arm, operands: Vec<Sum>) -> Sum {
        let constants: Option<Vec<f64>> = operands.iter().map(Sum::as_constant).collect();
        match constants {
            Some(constants) => arm.value(&constants).into(),
            None if operands[0]
                .as_constant()
                .is_some_and(|length| arm.is_empty(length)) =>
            {
                f64::NEG_INFINITY.into()
            }
            None => self.add(Atom::Arm(arm, operands)),
        }
    }

    fn logit(&mut self, share: &Sum) -> Sum {
        self.log(share) - self.log(&(-share.clone() + 1.0))
    }
}

/// The guard against ends that leave no mass between them, where the arms would give a limit.
pub(super) fn has_mass(
    graph: &mut Graph,
    law: Distribution,
    x: &Sum,
    p: &[Sum],
    ends: &[Option<Sum>; 2],
) -> Sum {
    // Where one of these is 0, all the mass is at the count beside it.
    let (rest, zero) = (-p[0].clone() + 1.0, Sum::default());
    let factors = match (law, ends) {
        (Poisson, _) => vec![(&p[0], &zero)],
        (Binomial, _) => vec![(&p[0], &zero), (&rest, &p[1])],
        (NegativeBinomial, _) => vec![(&rest, &zero), (&p[1], &zero)],
        (_, [Some(lower), Some(upper)]) => return graph.require_less(lower, upper),
        _ => Vec::new(),
    };
    Sum::total(factors.into_iter().map(|(factor, count)| {
        let log = graph.log(factor);
        if graph.is_finite(&log) {
            return Sum::default();
        }
        let is_possible = graph.less(&(-1e300).into(), &log) + graph.equal(x, count);
        graph.require_less(&zero, &is_possible)
    }))
}

/// `centre` is the point c. The data of one law share theirs, and so its arms.
pub(super) fn log_density(
    graph: &mut Graph,
    law: Distribution,
    [x, centre]: [&Sum; 2],
    p: &[Sum],
    [lower, upper]: [Option<Sum>; 2],
) -> Sum {
    let centre = &match (law, centre.as_constant(), &lower, &upper) {
        // All the data are at an end of the support, from which no kernel can be seen.
        (Gamma | Beta, Some(0.0), _, Some(end)) => {
            -graph.join(Curve::Ramp, &-end.clone(), &(-1.0).into()) * 0.5
        }
        (Beta, Some(1.0), Some(end), _) => graph.curve(Curve::Ramp, end) * 0.5 + 0.5,
        (Gamma | Beta, Some(0.0), ..) | (Beta, Some(1.0), ..) => 0.5.into(),
        _ => centre.clone(),
    };
    // The lengths of the arms, by the step from one place to another.
    let lengths = |graph: &mut Graph, step: Step| {
        let mut length = |end: &Option<Sum>, sign: f64| match end {
            Some(end) => step(graph, end, centre) * sign,
            None => f64::INFINITY.into(),
        };
        [length(&lower, -1.0), length(&upper, 1.0)]
    };
    let (plain, log): (Step, Step) = (|_, to, from| to.clone() - from, Graph::log_ratio);
    let logit: Step = |graph, to, from| {
        graph.log_ratio(to, from) - graph.log_ratio(&(-to.clone() + 1.0), &(-from.clone() + 1.0))
    };
    // (shape − 1)·ln x − shape·ln c.
    let power = |graph: &mut Graph, shape: &Sum, x: &Sum, centre: &Sum| match x.as_constant() {
        Some(0.0) => log_power_less_one(graph, shape, x) - graph.log(centre),
        _ => {
            let step = graph.log_ratio(x, centre);
            graph.multiply(shape, &step) - graph.log(x)
        }
    };
    let (step, log_factorial) = (x.clone() - centre, Curve::LogFactorial);
    let log_ways =
        |graph: &mut Graph| graph.curve(log_factorial, centre) - graph.curve(log_factorial, x);
    let sided = |arm: fn(Side) -> Arm, operands: Vec<Sum>| {
        [Side::Down, Side::Up].map(|side| (arm(side), operands.clone()))
    };
    let (ratio, lengths, arms) = match law {
        Student => return student(graph, x, p, [lower, upper]),
        Normal | LogNormal => {
            let (place, at, log_slope) = match law {
                Normal => (plain, centre.clone(), Sum::default()),
                _ => (log, graph.log(centre), graph.log(x)),
            };
            let (slope, step) = (
                graph.multiply(&p[1], &(p[0].clone() - at)),
                place(graph, x, centre),
            );
            let square = graph.square(&step);
            let ratio = graph.multiply(&slope, &step) - graph.multiply(&p[1], &square) * 0.5;
            let arms =
                [-1.0, 1.0].map(|sign| (Arm::Normal, vec![slope.clone() * sign, p[1].clone()]));
            (ratio - log_slope, lengths(graph, place), arms)
        }
        Gamma => {
            let pull = graph.multiply(&p[1], centre);
            let ratio = power(graph, &p[0], x, centre) - graph.multiply(&p[1], &step);
            let log_pull = graph.log(&p[1]) + graph.log(centre);
            let operands = vec![graph.log(&p[0]), log_pull, p[0].clone(), pull];
            (ratio, lengths(graph, log), sided(Arm::Gamma, operands))
        }
        Beta => {
            let [rest, rest_at] = [x, centre].map(|share| -share.clone() + 1.0);
            let ratio = power(graph, &p[0], x, centre) + power(graph, &p[1], &rest, &rest_at);
            let at = graph.logit(centre);
            let arms = [(&p[1], &p[0], -1.0), (&p[0], &p[1], 1.0)].map(|(a, b, sign)| {
                let logs = [graph.log(a), graph.log(b), at.clone() * sign];
                (Arm::Beta, [&logs[..], &[a.clone(), b.clone()]].concat())
            });
            (ratio, lengths(graph, logit), arms)
        }
        Poisson => {
            let log_mean = graph.log(&p[0]);
            let ratio = graph.multiply(&step, &log_mean) + log_ways(graph);
            let arms = sided(Arm::Poisson, vec![log_mean, centre.clone()]);
            (ratio, lengths(graph, plain), arms)
        }
        NegativeBinomial => {
            let log_chance = graph.log(&(-p[0].clone() + 1.0));
            let ratio =
                graph.multiply(&step, &log_chance) + log_ways(graph) + log_rising(graph, &p[1], x)
                    - log_rising(graph, &p[1], centre);
            let operands = vec![
                -graph.logit(&p[0]),
                graph.log(&p[1]),
                centre.clone(),
                log_chance,
            ];
            (
                ratio,
                lengths(graph, plain),
                sided(Arm::NegativeBinomial, operands),
            )
        }
        _ => {
            let [own, at] = [x, centre].map(|count| p[1].clone() - count);
            let logit = graph.logit(&p[0]);
            let ways = match step.as_constant() {
                Some(step @ 0.0..) => graph.log_rising(&(own + 1.0), step),
                Some(step) => -graph.log_rising(&(at.clone() + 1.0), -step),
                None => graph.curve(log_factorial, &at) - graph.curve(log_factorial, &own),
            };
            let ratio = graph.multiply(&step, &logit) + log_ways(graph) + ways;
            let arms = sided(Arm::Binomial, vec![logit, centre.clone(), at]);
            (ratio, lengths(graph, plain), arms)
        }
    };
    let mut masses = lengths
        .into_iter()
        .zip(arms)
        .map(|(length, (arm, operands))| graph.arm(arm, [vec![length], operands].concat()));
    let [down, up] = [(); 2].map(|()| masses.next().unwrap_or_default());
    ratio - graph.log_sum(&down, &up)
}

/// Student's law has no monotone arms, but its tails are so heavy that its mass can be taken whole.
fn student(graph: &mut Graph, x: &Sum, p: &[Sum], [lower, upper]: [Option<Sum>; 2]) -> Sum {
    let log_freedom = graph.log(&p[2]);
    let log_stretch = (graph.log(&p[1]) - &log_freedom) * 0.5;
    let [above, below] = [(&lower, 1.0), (&upper, -1.0)].map(|(end, sign)| {
        end.as_ref()
            .map_or(f64::NEG_INFINITY.into(), |end| (end.clone() - &p[0]) * sign)
    });
    let (stretch, nearer) = (
        graph.exp(&log_stretch),
        graph.join(Curve::Ramp, &above, &below),
    );
    let log_width = match (lower, upper) {
        (Some(lower), Some(upper)) => graph.log(&(upper - lower)),
        _ => f64::INFINITY.into(),
    };
    let start = graph.multiply(&stretch, &nearer);
    let operands = vec![log_width.clone() + &log_stretch, log_freedom, start];
    let at_centre = untruncated(graph, Student, &p[..1], p);
    let log_density = untruncated(graph, Student, std::slice::from_ref(x), p) - at_centre
        + &log_stretch
        - graph.arm(Arm::Student, operands);
    // The density is never above its greatest relative slope plus 1 over the width. Saying so
    // changes no value, and bounds it where the terms above are large.
    let log_slope = graph.log(&(p[2].clone() + 1.0)) + log_stretch;
    let most = graph.log_sum(&log_slope, &-log_width);
    -graph.join(Curve::Ramp, &-log_density, &-most)
}
