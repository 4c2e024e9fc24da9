//! The text of a random model, with every distribution and function, and some extreme shapes.

use rand::RngExt;

use crate::Stream;

/// What an unknown or an expression can be.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Real,
    Positive,
    Share,
    Count,
    /// 1, 2 or 3.
    Label,
}

use Kind::*;

/// A law, with a letter in capitals for an expression of each kind, and the ends that it may be given.
const LAWS: [(&str, Kind, &[&str]); 14] = [
    (
        "dnorm(R, P)",
        Real,
        &["0, ", ", 1", "-1, 2", "3, 3.1", "R, "],
    ),
    ("dnorm(R, P)", Real, &["0, 2"]),
    ("dt(R, P, P)", Real, &["0, ", ", -2", "-1, 3"]),
    ("dunif(-P, P)", Real, &[]),
    ("dlnorm(R, P)", Positive, &["1, ", ", 2", "0.5, 4"]),
    ("dgamma(P, P)", Positive, &["1, ", ", 3", "0.2, 5", ", P"]),
    ("dexp(P)", Positive, &["2, ", ", 1", "1, 4"]),
    ("dweib(P, P)", Positive, &["0.5, ", ", 2", "1, 3"]),
    ("dbeta(P, P)", Share, &["0.3, ", ", 0.6", "0.1, 0.9"]),
    ("dpois(P)", Count, &["1, ", "3, ", ", 4", "2, 40"]),
    ("dnegbin(S, P)", Count, &["1, ", "2, ", ", 6"]),
    ("dbin(S, 7)", Count, &["1, ", ", 3", "2, 5"]),
    ("dbern(S)", Count, &[]),
    ("dcat(c(P, P, 1))", Label, &[]),
];

/// Constants that are ordinary, constants that are extreme, and ways to make a kind from others.
fn forms(kind: Kind) -> [&'static str; 3] {
    match kind {
        Real => [
            "0|1|-0.7|2.5",
            "30|-1e3",
            "R + R|R - P|0.5 * R|C|L|log(P)|logit(S)|probit(S)|cloglog(S)|sin(R)|cos(R)|arctan(R)|tanh(R)|\
             arcsinh(R)|arcsin(S)|arccos(S)|arctanh(S)|arccosh(1 + P)|tan(S)|sinh(S)|round(R)|trunc(R)|\
             min(R, 1)|max(0, log(R))|ifelse(R > 0, R, 1)|step(R)|equals(C / 10, 0.1 * 3)|R < 0 || log(R) > 0 |\
             loggam(P)|logfact(C)|place[L]|mean(c(R, R))|inprod(c(S, 1), c(R, 1))|R * C",
        ],
        Positive => [
            "1|2|0.5|3.7|0.3",
            "0.002|0.05|0.1|40|1e3",
            "P + P|2 * P|P * P|1 / P|sqrt(P)|pow(P, 2)|exp(S)|exp(tanh(R))|abs(R) + 0.1|1 + C|L / 10|S|\
             max(P, 0.5)|min(P, 2)|cosh(S)|ifelse(C, 0.06, 0.02)|size[L]|sum(P, S)|prod(P, S)|sd(c(R, 0, 1))",
        ],
        Share => [
            "0.5|0.2|0.9",
            "0.001|0.999",
            "ilogit(R)|phi(R)|icloglog(R)|1 - S|S * S|S / 2|1 / (1 + P)|L / 4|ifelse(max(R, 3) / 10 <= 0.3, 0.9, 0.1)",
        ],
        Count => ["0|1|3", "20", "L - 1|C + C|R > 0.5|C == 1 && R != 0"],
        Label => ["1|2|3", "3", "1 + step(R)|min(C + 1, 3)"],
    }
}

pub(super) struct Written {
    laws: Vec<String>,
    /// What is no part of the prior predictive law.
    extra: String,
}

struct Writer<'a> {
    rng: &'a mut Stream,
    unknowns: Vec<Kind>,
}

impl Written {
    pub fn new(unknowns: usize, rng: &mut Stream) -> Self {
        let mut writer = Writer {
            rng,
            unknowns: Vec::new(),
        };
        let mut laws = vec!["place <- c(-1, 0.3, 2); size <- c(0.05, 1, 6)".into()];
        for at in 0..unknowns {
            let (law, kind) = writer.law(0.35);
            // A draw keeps all of an unknown only if a result reads it.
            laws.push(format!("x{at} ~ {law}; minus{at} <- -x{at}"));
            writer.unknowns.push(kind);
        }
        for at in 0..writer.rng.random_range(1..=2) {
            laws.push(format!("y{at} ~ {}", writer.law(0.8).0));
        }
        let extra = match writer.rng.random_range(0..12) {
            0 => "counts ~ dmulti(c(P, S, 1), 3)",
            1 => "target += -abs(R)",
            2 => "target += 0.05 * log(S)",
            _ => "",
        };
        let extra = writer.filled(extra, 0.8, 0);
        Self { laws, extra }
    }

    pub fn text(&self, is_whole: bool) -> String {
        let extra = if is_whole { self.extra.as_str() } else { "" };
        format!("model {{ {}; {extra} }}", self.laws.join("; "))
    }
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.random_range(0..items.len())]
    }

    /// `reading` is the chance that a parameter tries to read an unknown.
    fn law(&mut self, reading: f64) -> (String, Kind) {
        let (law, kind, ends) = self.pick(&LAWS);
        let law = match !ends.is_empty() && self.rng.random_bool(0.25) {
            true => format!("{law} T({})", self.pick(ends)),
            false => law.into(),
        };
        (self.filled(&law, reading, 0), kind)
    }

    fn filled(&mut self, form: &str, reading: f64, depth: u32) -> String {
        let kinds = [
            ('R', Real),
            ('P', Positive),
            ('S', Share),
            ('C', Count),
            ('L', Label),
        ];
        let mut fill = |letter: char| match kinds.iter().find(|kind| kind.0 == letter) {
            Some(kind) => self.expression(kind.1, reading, depth),
            None => letter.into(),
        };
        form.chars().map(&mut fill).collect()
    }

    fn expression(&mut self, kind: Kind, reading: f64, depth: u32) -> String {
        let serves = |own: Kind| own == kind || kind == Real || (own, kind) == (Share, Positive);
        let fitting =
            Vec::from_iter((0..self.unknowns.len()).filter(|&at| serves(self.unknowns[at])));
        let reads = !self.unknowns.is_empty() && self.rng.random_bool(reading);
        let [ordinary, extreme, made] = forms(kind);
        let choices = match reads {
            true if !fitting.is_empty() && (depth > 0 || self.rng.random_bool(0.55)) => {
                return format!("x{}", self.pick(&fitting));
            }
            true if depth < 2 => made,
            _ if self.rng.random_bool(0.12) => extreme,
            _ => ordinary,
        };
        let choices = choices.replace(" || ", " or ");
        let form = self
            .pick(&Vec::from_iter(choices.split('|')))
            .replace(" or ", " || ");
        let text = self.filled(&form, 0.8, depth + 1);
        if text.contains([' ', '-']) {
            format!("({text})")
        } else {
            text
        }
    }
}
