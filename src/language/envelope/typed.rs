//! The log density of a model's one unknown, as the formula that a user would give to `density`.
//!
//! Wherever the formula is defined it is the file's log density, up to a constant. What could make
//! the two differ, such as a comparison or a parameter that may be invalid, leaves no formula.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use libm::lgamma;

use crate::language::Distribution::{self, *};
use crate::language::{Function, Id, Joint, Law, Node, Operator, Unknown};

/// The most text that may be made on the way. A formula repeats what the expressions share.
const MOST_BYTES: usize = 1 << 22;

/// A formula in `x` that needs no brackets around it, and its value if that is constant.
struct Part(String, Option<f64>);

pub(super) fn log_formula(joint: &Joint, unknown: &Unknown) -> Option<String> {
    let arena = &joint.expressions;
    let varies = |law| varies(joint, law);
    let data = Vec::from_iter(joint.observations.iter().filter(|datum| varies(&datum.law)));
    let is_valid = |law: &Law| {
        let domain = |at| law.distribution.parameter(at, law.parameters.len()).1;
        let mut parameters = law.parameters.iter().enumerate();
        !law.is_truncated() && parameters.all(|(at, &id)| domain(at).covers(arena.range(id)))
    };
    if varies(&unknown.law) || !data.iter().all(|datum| is_valid(&datum.law)) {
        return None;
    }
    let laws = data.iter().map(|datum| &datum.law).chain([&unknown.law]);
    let terms = joint.terms.iter().map(|term| term.value);
    let roots = laws.flat_map(|law| law.parameters.iter().copied());
    let mut writer = Writer {
        joint,
        parts: HashMap::new(),
        bytes: 0,
    };
    for id in arena.needed_by(roots.chain(terms.clone())) {
        let part = writer.part(id, unknown.id)?;
        writer.count(&part.0)?;
        writer.parts.insert(id, part);
    }
    let mut summands = vec![writer.law(&unknown.law, &Part("x".into(), None))?];
    for datum in data {
        summands.push(writer.law(&datum.law, &number(datum.values[0])?)?);
    }
    for id in terms {
        let text = writer.parts[&id].0.clone();
        writer.count(&text)?;
        summands.push(text);
    }
    Some(summands.join("+"))
}

/// The file's log density less the formula. `x` is any point at which the unknown's prior is finite.
pub(super) fn left_out(joint: &Joint, unknown: &Unknown, x: f64) -> f64 {
    let of = |id| joint.expressions.as_constant(id).unwrap_or(f64::NAN);
    let fine = |id| of(id).into();
    let of_kernel = |law: &Law, x: f64| match law.distribution {
        Normal | LogNormal => -TAU.ln() / 2.0,
        Student => -PI.ln() / 2.0,
        Uniform => -(of(law.parameters[1]) - of(law.parameters[0])).ln(),
        Poisson | NegativeBinomial => -lgamma(x + 1.0),
        Binomial => {
            let size = of(law.parameters[1]);
            lgamma(size + 1.0) - lgamma(x + 1.0) - lgamma(size - x + 1.0)
        }
        _ => 0.0,
    };
    let data = joint
        .observations
        .iter()
        .map(|datum| match varies(joint, &datum.law) {
            true => of_kernel(&datum.law, datum.values[0]),
            false => datum.law.log_density(&datum.values, fine),
        });
    let untruncated = unknown.law.untruncated();
    let of_truncation = unknown.law.log_density(&[x], fine) - untruncated.log_density(&[x], fine);
    of_truncation + of_kernel(&untruncated, x) + data.sum::<f64>()
}

fn varies(joint: &Joint, law: &Law) -> bool {
    (law.inputs()).any(|id| joint.expressions.as_constant(id).is_none())
}

struct Writer<'a> {
    joint: &'a Joint,
    parts: HashMap<Id, Part>,
    bytes: usize,
}

impl Writer<'_> {
    fn count(&mut self, text: &str) -> Option<()> {
        self.bytes += text.len();
        (self.bytes <= MOST_BYTES).then_some(())
    }

    fn part(&self, id: Id, unknown: Id) -> Option<Part> {
        let (arena, of) = (&self.joint.expressions, |id| &self.parts[&id].0);
        let text = match arena[id] {
            Node::Constant(value) => return number(value),
            Node::Unknown(_) if id == unknown => "x".into(),
            Node::Apply(Function::LogGamma, a) if arena.range(a).low < 0.0 => return None,
            Node::Apply(function, a) => applied(function, of(a))?,
            Node::Combine(operator, a, b) => combined(operator, of(a), of(b))?,
            _ => return None,
        };
        Some(Part(text, None))
    }

    fn law(&mut self, law: &Law, value: &Part) -> Option<String> {
        let parameters = Vec::from_iter(law.parameters.iter().map(|id| &self.parts[id]));
        let text = kernel(law.distribution, value, &parameters)?;
        self.count(&text).map(|()| text)
    }
}

fn number(value: f64) -> Option<Part> {
    (value.is_finite()).then(|| Part(format!("({value:?})"), Some(value)))
}

fn applied(function: Function, a: &str) -> Option<String> {
    use Function::*;
    let name = match function {
        Negate => return Some(format!("(-{a})")),
        Logit => return Some(format!("(ln({a})-log1p(-{a}))")),
        InverseLogit => return Some(format!("(1/(1+exp(-{a})))")),
        Phi => return Some(format!("(erfc(-{a}/sqrt(2))/2)")),
        CLogLog => return Some(format!("ln(-log1p(-{a}))")),
        InverseCLogLog => return Some(format!("(-expm1(-exp({a})))")),
        Probit | Round | Trunc => return None,
        Abs => "abs",
        Exp => "exp",
        Log => "ln",
        Sqrt => "sqrt",
        LogGamma => "lgamma",
        Sin => "sin",
        Cos => "cos",
        Tan => "tan",
        Asin => "asin",
        Acos => "acos",
        Atan => "atan",
        Sinh => "sinh",
        Cosh => "cosh",
        Tanh => "tanh",
        Asinh => "asinh",
        Acosh => "acosh",
        Atanh => "atanh",
    };
    Some(format!("{name}({a})"))
}

fn combined(operator: Operator, a: &str, b: &str) -> Option<String> {
    let sign = match operator {
        Operator::Add => '+',
        Operator::Subtract => '-',
        Operator::Multiply => '*',
        Operator::Divide => '/',
        Operator::Power => '^',
        Operator::Min => return Some(format!("min({a},{b})")),
        Operator::Max => return Some(format!("max({a},{b})")),
        Operator::Less | Operator::LessOrEqual | Operator::Equal => return None,
    };
    Some(format!("({a}{sign}{b})"))
}

/// (a − less)·ln b, which is 0 when its factor is.
fn times_log(a: &Part, less: f64, b: &str) -> String {
    match a {
        Part(_, Some(value)) if *value == less => "0".into(),
        Part(a, _) => format!("({a}-{less})*ln({b})"),
    }
}

/// A law's log density at this value, less what depends on neither its parameters nor a real value.
fn kernel(law: Distribution, value: &Part, p: &[&Part]) -> Option<String> {
    let (Part(x, datum), Part(a, _)) = (value, p[0]);
    let b = p.get(1).map_or("", |part| &part.0);
    let binomial = |size: f64| {
        let failures = number(size - (*datum)?).filter(|_| size > 0.0 && *datum <= Some(size))?;
        let logs = [
            times_log(value, 0.0, a),
            times_log(&failures, 0.0, &format!("1-{a}")),
        ];
        Some(logs.join("+"))
    };
    Some(match law {
        Normal => format!("ln({b})/2-{b}*({x}-{a})^2/2"),
        LogNormal => format!("ln({b})/2-{b}*(ln({x})-{a})^2/2-ln({x})"),
        Student => {
            let k = &p[2].0;
            let constant = format!("lgamma(({k}+1)/2)-lgamma({k}/2)+ln({b}/{k})/2");
            format!("{constant}-({k}+1)/2*log1p({b}*({x}-{a})^2/{k})")
        }
        Gamma => format!(
            "{a}*ln({b})-lgamma({a})+{}-{b}*{x}",
            times_log(p[0], 1.0, x)
        ),
        Exponential => format!("ln({a})-{a}*{x}"),
        Weibull => format!("ln({a}*{b})+{}-{b}*{x}^{a}", times_log(p[0], 1.0, x)),
        Beta => {
            let logs = [
                times_log(p[0], 1.0, x),
                times_log(p[1], 1.0, &format!("1-{x}")),
            ];
            format!("lgamma({a}+{b})-lgamma({a})-lgamma({b})+{}", logs.join("+"))
        }
        Uniform => p[0].1.and(p[1].1).map(|_| "0".into())?,
        Poisson => format!("{}-{a}", times_log(value, 0.0, a)),
        NegativeBinomial => {
            let failures = times_log(value, 0.0, &format!("1-{a}"));
            format!("lgamma({x}+{b})-lgamma({b})+{b}*ln({a})+{failures}")
        }
        Binomial => binomial(p[1].1?)?,
        Bernoulli => binomial(1.0)?,
        Categorical | Multinomial => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::{left_out, log_formula};
    use crate::formula::Formula;
    use crate::language::compiled;

    const DATA: &str = r#"{"y": 0.4, "k": 3, "zero": 0, "one": 1}"#;

    /// The formula with its constant, less the file's log density, at some points, if there is a formula.
    fn gaps(statements: &str) -> Option<[f64; 3]> {
        let joint = compiled(&format!("model {{ {statements} }}"), DATA);
        let formula = Formula::parse(&log_formula(&joint, &joint.unknowns[0])?).unwrap();
        Some([0.15, 0.5, 0.93].map(|x| {
            formula.value(x) + left_out(&joint, &joint.unknowns[0], x)
                - joint.log_density(&[x.into()])
        }))
    }

    #[test]
    fn each_law_and_function_has_the_files_density() {
        let priors = "dnorm(-1, 3); dlnorm(1, 2); dt(2, 3, 4); dgamma(1, 2); dgamma(0.3, 2); \
            dexp(3); dweib(2, 3); dbeta(0.5, 1); dunif(-1, 2); dnorm(1, 2) T(0.1, 1)";
        let laws = "y ~ dnorm(-x, 2*x); y ~ dlnorm(x, 3*x); y ~ dt(x, 2*x, 5*x); \
            y ~ dgamma(3*x, x); y ~ dexp(x); y ~ dweib(2*x, x); y ~ dbeta(x, 3*x); k ~ dpois(x); \
            zero ~ dpois(x); k ~ dnegbin(x, 4*x); k ~ dbin(x, 7); k ~ dbin(x, 3); one ~ dbern(x); \
            zero ~ dbern(x); y ~ dunif(0, 3); target += min(x, 0.4) - max(x, 0.6)/(1e-3 - x)^-2; \
            target += arccosh(1 + x) - -x^2";
        let functions = "abs exp log sqrt logit ilogit phi cloglog icloglog loggam logfact sin cos \
            tan arcsin arccos arctan sinh cosh tanh arcsinh arctanh";
        let terms = functions
            .split(' ')
            .map(|name| format!("target += {name}(x)"));
        let others = laws.split(';').map(String::from).chain(terms);
        let models = others.map(|other| format!("x ~ dbeta(2, 3); {other}"));
        for model in models.chain(priors.split(';').map(|prior| format!("x ~ {prior}"))) {
            let gaps = gaps(&model).expect(&model);
            assert!(gaps.iter().all(|gap| gap.abs() < 1e-12), "{model}");
        }
    }

    #[test]
    fn there_is_none_where_it_could_differ() {
        for statement in [
            "zero ~ dpois(x - 0.5)",
            "one ~ dbern(2 * x)",
            "y ~ dunif(0, x)",
            "y ~ dnorm(x, 1) T(0, )",
            "target += step(x - 0.5)",
            "target += loggam(x - 0.5)",
            "a[1] <- x; for (i in 2:60) { a[i] <- a[i-1] * sin(a[i-1]) }; target += a[60]",
        ] {
            assert_eq!(gaps(&format!("x ~ dbeta(2, 3); {statement}")), None);
        }
    }
}
