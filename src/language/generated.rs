//! Random small model files, drawn by every method and set against importance weighting.
//!
//! The proposals are the prior's, and a weight is the rest of the plain density.

mod text;

use std::sync::Arc;

use rand::RngExt;

use super::coordinates::Reader;
use super::{Chosen, Data, Fine, Joint, Route, Scale, Way, choose, compile};
use crate::{Independent, Sampler, Stream};

const DRAWS: usize = 1500;
const PROPOSALS: usize = 6000;
/// A share may be this many standard errors off. A model has some tens of shares.
const LIMIT: f64 = 6.0;
/// With fewer effective proposals, the weights judge nothing.
const LEAST_EFFECTIVE: f64 = 150.0;

/// Points, each with the value of every unknown.
type Points = Vec<Vec<Fine>>;

fn draws<C>(route: &Route<C>, append: impl Fn(&C, &[f64], &mut Vec<f64>)) -> Result<Points, String>
where
    C: Independent<State = Vec<f64>>,
{
    let sampler = Sampler::new(&route.chain, 1).max_steps(1 << 16);
    let point = |state: Result<Vec<f64>, crate::Error>| {
        let mut coordinates = Vec::new();
        append(
            &route.chain,
            &state.map_err(|error| error.to_string())?,
            &mut coordinates,
        );
        Ok(Reader::new(&route.scales, &coordinates).values(&coordinates))
    };
    sampler.draws(0..).take(DRAWS).map(point).collect()
}

fn draws_by(joint: &Arc<Joint>, way: Way) -> Result<Points, String> {
    match choose(joint, Some(way)).map_err(|mistake| mistake.to_string())? {
        Chosen::Gibbs(route) => {
            route.chain.pilot().map_err(|obstacle| obstacle.reason)?;
            draws(&route, super::Sweeps::append_unknowns)
        }
        Chosen::Envelope(route) => draws(&route, |_, state, values| values.extend(state)),
    }
}

/// Draws from the prior, with the logarithms of their weights.
fn weighted(joint: &Joint, count: usize, rng: &mut Stream) -> (Points, Vec<f64>) {
    let mut scales = vec![Scale::Real; joint.unknowns.len()];
    let prior = super::forward::Forward::new(joint, &vec![false; scales.len()], &mut scales);
    let points = (0..count).filter_map(|_| {
        let mut coordinates = vec![0.0; scales.len()];
        prior.draw(joint, &scales, &mut coordinates, rng).ok()?;
        let point = Reader::new(&scales, &coordinates).values(&coordinates);
        let values = joint.expressions.values(&point);
        let log_weight = joint.log_likelihood(|id| values[id.index()]);
        (log_weight > f64::NEG_INFINITY).then_some((point, log_weight))
    });
    points.unzip()
}

/// The worst disagreement on the chance of an event, in standard errors, unless the weights are too uneven.
/// The events are that one unknown, or each of two, is at most its value in some draw.
fn disagreement(
    found: &Points,
    (points, log_weights): &(Points, Vec<f64>),
) -> Option<(f64, String)> {
    let top = log_weights
        .iter()
        .copied()
        .fold(f64::NEG_INFINITY, f64::max);
    let weights = Vec::from_iter(log_weights.iter().map(|log| (log - top).exp()));
    let total: f64 = weights.iter().sum();
    let effective = total * total / weights.iter().map(|weight| weight * weight).sum::<f64>();
    (effective > LEAST_EFFECTIVE).then_some(())?;
    let count = found[0].len();
    let pairs = (0..count).flat_map(|first| (first..count).map(move |second| [first, second]));
    let events = pairs.flat_map(|pair| found[..8].iter().map(move |marks| (pair, marks)));
    let judged = events.map(|(pair, marks)| {
        let holds = |point: &Vec<Fine>| pair.iter().all(|&at| point[at] <= marks[at]);
        let share = found.iter().filter(|point| holds(point)).count() as f64 / DRAWS as f64;
        let hits = points.iter().zip(&weights).filter(|each| holds(each.0));
        let expected = hits.map(|each| each.1).sum::<f64>() / total;
        let each = points.iter().zip(&weights);
        let own: f64 = each
            .map(|(point, weight)| (weight * (f64::from(holds(point)) - expected) / total).powi(2))
            .sum();
        let spread = (share * (1.0 - share)).max(expected * (1.0 - expected))
            + 4.0 / effective.min(DRAWS as f64);
        let error = (spread / DRAWS as f64 + own.max(spread / effective)).sqrt();
        let words = format!("unknowns {pair:?} at most {marks:?}: {share} against {expected}");
        ((share - expected).abs() / error, words)
    });
    judged.max_by(|a, b| a.0.total_cmp(&b.0))
}

#[derive(Default, Debug)]
struct Tally {
    small: usize,
    judged: usize,
    refused: Vec<String>,
    wrong: Vec<String>,
}

fn try_models(seeds: std::ops::Range<u64>) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let mut rng = Stream::new(seed);
        let Some((text, joint)) = std::iter::repeat_with(|| model(&mut rng))
            .take(100)
            .flatten()
            .next()
        else {
            panic!("seed {seed} makes no model");
        };
        println!("trying {seed}: {text}");
        let oracle = weighted(&joint, PROPOSALS, &mut rng);
        let outcomes = [Way::Gibbs, Way::Envelope].map(|way| draws_by(&joint, way));
        let is_small = joint.unknowns.len() <= 3;
        tally.small += usize::from(is_small);
        for (outcome, method) in outcomes.iter().zip(["gibbs", "envelope"]) {
            // Proposals can miss a narrow mode without showing it, so a disagreement is put to many more.
            let judge = |found| match disagreement(found, &oracle) {
                Some((LIMIT.., _)) => {
                    disagreement(found, &weighted(&joint, 100 * PROPOSALS, &mut rng))
                }
                judged => judged,
            };
            match outcome.as_ref().map(judge) {
                Ok(Some((size, words))) if size > LIMIT => {
                    tally
                        .wrong
                        .push(format!("{seed} by {method}: {text}\n    {words}"));
                }
                Ok(judged) => tally.judged += usize::from(judged.is_some()),
                Err(cause) => assert!(
                    !joint.terms.is_empty() || !cause.contains("improper"),
                    "{text}: {cause}"
                ),
            }
        }
        if let ([Err(_), Err(cause)], true) = (&outcomes, is_small) {
            tally.refused.push(format!(
                "{seed}: {text}\n    {}",
                cause.lines().next().unwrap()
            ));
        }
    }
    tally
}

/// A model whose data are a draw from its own prior predictive law, so that its posterior exists.
fn model(rng: &mut Stream) -> Option<(String, Arc<Joint>)> {
    let unknowns = [1, 2, 2, 3, 3, 4][rng.random_range(0..6)];
    let written = text::Written::new(unknowns, rng);
    let prior = Arc::new(compile(&written.text(false), Data::default(), &[]).ok()?.0);
    let mut scales = vec![Scale::Real; prior.unknowns.len()];
    let forward = super::forward::Forward::new(&prior, &vec![false; scales.len()], &mut scales);
    let mut values = vec![0.0; scales.len()];
    forward.draw(&prior, &scales, &mut values, rng).ok()?;
    let mut data = Vec::new();
    for ((unknown, scale), u) in prior.unknowns.iter().zip(&scales).zip(values) {
        if unknown.name.starts_with('y') {
            // Data are written with a few digits, and one that has rounded to an end has no density.
            let value = f64::from(scale.value(u) as f32);
            let is_inside = unknown.support.is_whole
                || (1e-6..1e6).contains(&value.abs())
                    && [unknown.support.low, unknown.support.high]
                        .iter()
                        .all(|end| (value - end).abs() > 1e-6);
            (is_inside && value.abs() < 1e6).then_some(())?;
            data.push(format!("\"{}\": {value}", unknown.name));
        }
    }
    let json = format!("{{{}, \"counts\": [2, 0, 1]}}", data.join(", "));
    let joint = compile(&written.text(true), Data::parse(&json)?.ok()?, &[])
        .ok()?
        .0;
    Some((format!("{} {json}", written.text(true)), joint.into()))
}

fn assert_sound(tally: &Tally, most_refused: usize) {
    let Tally {
        small,
        judged,
        refused,
        wrong,
    } = tally;
    println!(
        "{}\n{} refused of {small}; {judged} runs judged",
        refused.join("\n"),
        refused.len()
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(refused.len() <= most_refused && *judged >= small / 2);
}

#[test]
fn dozens_of_models_have_their_laws() {
    assert_sound(&try_models(0..48), 4);
}

/// `MODELS=100..200` chooses other seeds.
#[test]
#[ignore = "takes some minutes"]
fn thousands_of_models_have_their_laws_and_few_are_refused() {
    let seeds = std::env::var("MODELS").unwrap_or("0..3000".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let tally = try_models(first.parse().unwrap()..end.parse().unwrap());
    assert_sound(&tally, tally.small / 50);
}
