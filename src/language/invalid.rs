//! Finds where a model's density is 0 only because a parameter is invalid, which the user may not have meant.

use rand::RngExt;

use super::{Distribution, Fine, Id, Joint, Law, Node, Unknown, variates};
use crate::Stream;

/// The points that are tried: as many as take this many operations, within these numbers.
const WORK: usize = 1 << 19;
const POINTS: [usize; 2] = [2, 512];

impl Joint {
    /// A note on the first such parameter that is seen, at points drawn with a fixed seed.
    ///
    /// Ranges alone would cry wolf, as at p·a + (1 − p)·b for three probabilities.
    pub(super) fn note_on_invalid(&self, is_core: &[bool]) -> Option<String> {
        let arena = &self.expressions;
        let core = self.unknowns.iter().zip(is_core).filter(|each| *each.1);
        let laws = core.map(|(unknown, _)| (&unknown.name, &unknown.law));
        let laws = laws.chain(
            self.observations
                .iter()
                .map(|datum| (&datum.name, &datum.law)),
        );
        let doubted = Vec::from_iter(laws.filter(|(_, law)| self.may_be_invalid(law)));
        let terms = self.terms.iter().map(|term| term.value);
        let terms = Vec::from_iter(terms.filter(|&id| arena.may_be_nan(id)));
        if doubted.is_empty() && terms.is_empty() {
            return None;
        }
        let mut rng = Stream::new(0);
        let fault = (0..(WORK / arena.len()).clamp(POINTS[0], POINTS[1])).find_map(|_| {
            let values = self.spread_point(is_core, &mut rng);
            let of = |id: Id| values.get(id.index()).copied();
            let term = terms.iter().any(|&id| of(id).is_some_and(Fine::is_nan));
            let parameter = doubted.iter().find_map(|(name, law)| fault(name, law, of));
            parameter.or(term.then(|| "a term of target can fail to be a number".into()))
        })?;
        Some(format!(
            "{fault}. The density is taken as 0 there, where JAGS may stop with an error"
        ))
    }

    fn may_be_invalid(&self, law: &Law) -> bool {
        let (arena, p) = (&self.expressions, &law.parameters);
        let is_doubted = |(at, &id): (usize, &Id)| {
            let domain = law.distribution.parameter(at, p.len()).1;
            arena.may_be_nan(id) || !domain.covers(arena.range(id)) || arena.may_reach_an_end(id)
        };
        ends(law).is_some_and(|[lower, upper]| arena.range(lower).high > arena.range(upper).low)
            || p.iter().enumerate().any(is_doubted)
    }

    /// The expressions at a point of positive prior density, as far as the first unknown that has no law.
    fn spread_point(&self, is_core: &[bool], rng: &mut Stream) -> Vec<Fine> {
        let mut values: Vec<Fine> = Vec::new();
        for (_, node) in self.expressions.iter() {
            let of = |id: Id| values[id.index()];
            values.push(match *node {
                Node::Unknown(at) if is_core[at] => {
                    match spread_draw(&self.unknowns[at], of, rng) {
                        Some(value) => value,
                        None => break,
                    }
                }
                ref node => node.fine(|_| 0.0.into(), of),
            });
        }
        values
    }
}

/// Half of these draws follow the unknown's law, and the others reach far into its tails.
fn spread_draw(
    unknown: &Unknown,
    of: impl Fn(Id) -> Fine + Copy,
    rng: &mut Stream,
) -> Option<Fine> {
    let drawn = variates::draw(&unknown.law, of, &mut Vec::new(), rng).ok()?;
    let stretch = (drawn.value().abs() + 1.0) * rng.random_range(-4.0..4.0_f64).sinh();
    let far = match unknown.support {
        support if support.is_whole => (drawn.value() + stretch).round().into(),
        support if support.is_finite() => {
            Fine::continuous(support.low + (support.high - support.low) * rng.random::<f64>())
        }
        _ => drawn + stretch.into(),
    };
    let is_taken = rng.random() && unknown.law.log_density(&[far], of).is_finite();
    Some(if is_taken { far } else { drawn })
}

/// The two ends that are given to a law, if it has both.
fn ends(law: &Law) -> Option<[Id; 2]> {
    match law.distribution {
        Distribution::Uniform => Some([law.parameters[0], law.parameters[1]]),
        _ => Some([law.lower?, law.upper?]),
    }
}

fn fault(name: &str, law: &Law, of: impl Fn(Id) -> Option<Fine>) -> Option<String> {
    let p: Vec<Fine> = law
        .parameters
        .iter()
        .map(|&id| of(id))
        .collect::<Option<_>>()?;
    let invalid = p.iter().enumerate().find_map(|(at, &value)| {
        let (what, domain) = law.distribution.parameter(at, p.len());
        let (shown, wanted) = (value.value() as f32, domain.words());
        let clause = || format!("the {what} of {name} must be {wanted}, and can be {shown:?}");
        (!domain.contains(value)).then(clause)
    });
    let is_empty =
        ends(law).is_some_and(|[lower, upper]| of(upper).is_some() && of(lower) > of(upper));
    invalid.or(is_empty.then(|| format!("the ends of {name} can be out of order")))
}
