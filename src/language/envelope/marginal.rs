//! The log density of the unknowns that are left when the latent ones have been integrated out.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::deviance::Form;
use super::graph::Graph;
use super::latent::Conditional;
use super::laws::Factor;
use super::pairs::{integrate_beta, integrate_gamma, integrate_steps, sum_finite};
use super::squares::{compress, factorise, integrate_normal};
use super::sum::{AtomId, Sum};
use super::translate::Translator;
use super::{MOST_AXES, blame};
use crate::language::Scale;
use crate::language::{Distribution, Joint, Law, Obstacle, Range, Term};

/// The work that the algebra may take: this much, and so much more for each node of the model.
const BASE_WORK: usize = 1 << 24;
const WORK_A_NODE: usize = 512;
/// A finite unknown is summed out only if the finite ones beside it have so few joint values.
const MOST_JOINT_VALUES: f64 = 1024.0;
/// With this many unknowns left, an envelope is cheap enough without deep closed forms.
const FEW_AXES: usize = 3;
/// The precisions that the squares in a normal unknown may have: at first, and when many are left.
const PRECISIONS: [usize; 2] = [3, 24];
/// An unknown with more neighbours than this in one term is among the last to be tried.
const CROWD: usize = 64;
/// A finite unknown waits for continuous ones with this many more neighbours, since a sum
/// over its values would spoil their closed forms.
const FINITE_HANDICAP: usize = 4;

pub(super) struct Marginal {
    pub graph: Graph,
    pub log_density: Sum,
    /// For every unknown.
    pub scales: Vec<Scale>,
    /// The unknowns that it is a density of.
    pub kept: Vec<usize>,
    /// In the order that they were integrated out. Each reads only later ones, and those kept.
    pub latent: Vec<(usize, Conditional)>,
    /// The terms of each that was summed out, before its values were put in and their constants added up.
    pub summed: Vec<(usize, Sum)>,
}

/// A gamma or beta prior. It is held apart, since its closed form is written in its parameters.
struct Prior {
    parameters: [Sum; 2],
    log_density: Sum,
}

/// A log density, with its terms indexed by the unknowns that they read.
#[derive(Default)]
struct Pool {
    graph: Graph,
    scales: Vec<Scale>,
    constant: f64,
    terms: BTreeMap<AtomId, f64>,
    priors: Vec<Option<Prior>>,
    /// For each unknown, atoms that read it and unknowns whose priors do. Some may have gone.
    atoms_reading: Vec<Vec<AtomId>>,
    priors_reading: Vec<Vec<usize>>,
    latent: Vec<(usize, Conditional)>,
    summed: Vec<(usize, Sum)>,
    budget: usize,
}

impl Marginal {
    /// `is_core` tells the unknowns that bear on the data. The others are left out.
    pub fn new(joint: &Joint, is_core: &[bool], form: Form) -> Result<Self, Obstacle> {
        let mut pool = Pool::new(joint, is_core, form)?;
        let mut kept = Vec::from_iter((0..is_core.len()).rev().filter(|&unknown| is_core[unknown]));
        kept.sort_by_cached_key(|&unknown| pool.crowding(unknown));
        for round in 0..3 {
            let (mut left, mut finite, waiting) = (Vec::new(), 0, kept.len());
            for (done, &unknown) in kept.iter().enumerate() {
                let is_deep = round > 0 && left.len() + waiting - done > FEW_AXES;
                let precisions = PRECISIONS[usize::from(is_deep)];
                if !pool.integrate(unknown, precisions, round == 2) {
                    left.push(unknown);
                    finite += usize::from(pool.scales[unknown].is_whole());
                }
                pool.check(joint, joint.unknowns[unknown].place)?;
                // A wide lattice shows itself early, and would take long to go through.
                if finite > 8 * MOST_AXES {
                    return Err(too_many(joint, &left, &format!("at least {finite}")));
                }
            }
            kept = left;
        }
        if kept.len() > MOST_AXES {
            return Err(too_many(joint, &kept, &kept.len().to_string()));
        }
        // The frame shifts an axis along later ones, whose reach must not be the greater.
        kept.sort_by_key(|&unknown| (pool.scales[unknown] != Scale::Real, unknown));
        let priors = pool
            .priors
            .into_iter()
            .flatten()
            .map(|prior| prior.log_density);
        let whole = Sum::total(priors) + Sum::new(pool.constant, pool.terms.into_iter().collect());
        let whole = compress(&mut pool.graph, &whole);
        Ok(Self {
            log_density: factorise(&mut pool.graph, &whole),
            graph: pool.graph,
            scales: pool.scales,
            kept,
            latent: pool.latent,
            summed: pool.summed,
        })
    }
}

/// The mean of the data of each truncated law, and their number.
fn centres(joint: &Joint) -> HashMap<&Law, (f64, f64)> {
    let mut centres = HashMap::<_, (f64, f64)>::new();
    for datum in joint
        .observations
        .iter()
        .filter(|datum| datum.law.is_truncated())
    {
        let (mean, count) = centres.entry(&datum.law).or_default();
        *count += 1.0;
        *mean += (datum.values[0] - *mean) / *count;
    }
    centres
}

fn too_many(joint: &Joint, left: &[usize], count: &str) -> Obstacle {
    let clause = format!(
        "has no closed form by which to integrate it out; an envelope takes at most {MOST_AXES} such unknowns, and there are {count}"
    );
    let is_alike =
        |&&unknown: &&usize| joint.unknowns[unknown].variable == joint.unknowns[left[0]].variable;
    blame(
        joint,
        *left.iter().filter(is_alike).min().unwrap_or(&left[0]),
        &clause,
    )
}

impl Pool {
    fn new(joint: &Joint, is_core: &[bool], form: Form) -> Result<Self, Obstacle> {
        let count = joint.unknowns.len();
        let nodes = joint.expressions.len() + joint.observations.len() + joint.terms.len();
        let mut pool = Self {
            scales: Scale::all(joint),
            priors: Vec::from_iter((0..count).map(|_| None)),
            atoms_reading: vec![Vec::new(); count],
            priors_reading: vec![Vec::new(); count],
            budget: BASE_WORK + WORK_A_NODE * nodes,
            ..Self::default()
        };
        let mut translator = Translator::new(&joint.expressions, form, pool.budget);
        let (mut values, mut factors) = (vec![Sum::default(); count], Vec::new());
        let unserved = |place, name: &str, what| Obstacle {
            place,
            reason: format!("{name} has {what}"),
        };
        for (position, unknown) in joint.unknowns.iter().enumerate() {
            if !is_core[position] {
                continue;
            }
            let (law, scale) = (&unknown.law, pool.scales[position]);
            let (value, log_jacobian) = scale.expressed(&mut translator.graph, position);
            values[position] = value;
            let range = if scale == Scale::Real {
                Range::REAL
            } else {
                unknown.support
            };
            let Factor { log_density, guard } = translator
                .translate_all(law.inputs(), &values)
                .and_then(|()| {
                    translator.factor(law, &values[position..=position], range, &values[position])
                })
                .map_err(|what| unserved(unknown.place, &unknown.name, what))?;
            let (log_density, p) = (log_density + log_jacobian, translator.parameters(law));
            let parameters = match (law.distribution, &p[..]) {
                _ if law.is_truncated() || scale == Scale::Real => None,
                (Distribution::Gamma | Distribution::Beta, [a, b]) => Some([a.clone(), b.clone()]),
                (Distribution::Exponential, [rate]) => Some([1.0.into(), rate.clone()]),
                (Distribution::Uniform, _) if p == [0.0.into(), 1.0.into()] => {
                    Some([1.0.into(), 1.0.into()])
                }
                _ => None,
            };
            factors.push(guard);
            let Some(parameters) = parameters else {
                factors.push(log_density);
                continue;
            };
            let atoms = log_density.terms.iter().map(|term| term.0);
            for read in BTreeSet::from_iter(atoms.flat_map(|id| translator.graph.reads(id))) {
                pool.priors_reading[*read].push(position);
            }
            pool.priors[position] = Some(Prior {
                parameters,
                log_density,
            });
        }
        let centres = centres(joint);
        for datum in &joint.observations {
            let centre = centres.get(&datum.law).map_or(0.0, |centre| centre.0);
            let x = Vec::from_iter(datum.values.iter().map(|&value| Sum::from(value)));
            let range = Range {
                is_whole: datum.law.distribution.support(1, |_| Range::REAL).is_whole,
                ..Range::point(datum.values[0])
            };
            let Factor { log_density, guard } = translator
                .translate_all(datum.law.inputs(), &values)
                .and_then(|()| {
                    translator.factor(
                        &datum.law,
                        &x,
                        range,
                        &(if range.is_whole {
                            centre.round()
                        } else {
                            centre
                        })
                        .into(),
                    )
                })
                .map_err(|what| unserved(datum.place, &datum.name, what))?;
            factors.extend([log_density, guard]);
        }
        for &Term { value, place } in &joint.terms {
            let done = translator.translate_all([value], &values);
            done.map_err(|what| unserved(place, "target", what))?;
            let term = translator.of(value);
            factors.extend([term.value.clone(), term.guard.clone()]);
        }
        pool.graph = translator.graph;
        factors.into_iter().for_each(|factor| pool.include(factor));
        Ok(pool)
    }

    fn check(&self, joint: &Joint, place: usize) -> Result<(), Obstacle> {
        let reason = if crate::cancel::checkpoint().is_err() {
            "the work was cancelled"
        } else if self.graph.work > self.budget {
            "the unknowns are too entangled to be integrated out one by one"
        } else {
            return Ok(());
        };
        let named = joint.unknowns.iter().find(|unknown| unknown.place == place);
        let name = named.map_or("", |unknown| &joint.variables[unknown.variable].name);
        Err(Obstacle {
            place,
            reason: format!("at {name}, {reason}"),
        })
    }

    fn include(&mut self, sum: Sum) {
        self.constant += sum.constant;
        for (id, by) in sum.terms {
            let total = self.terms.entry(id).or_insert_with(|| {
                for &unknown in self.graph.reads(id) {
                    self.atoms_reading[unknown].push(id);
                }
                0.0
            });
            *total += by;
        }
    }

    /// The terms that read an unknown, apart from those of its own held prior.
    fn terms_reading(&self, unknown: usize) -> Sum {
        let atoms = self.atoms_reading[unknown].iter();
        let mut terms = Vec::from_iter(atoms.filter_map(|id| Some((*id, *self.terms.get(id)?))));
        let children = self.priors_reading[unknown]
            .iter()
            .filter(|&&child| child != unknown);
        for prior in children.filter_map(|&child| self.priors[child].as_ref()) {
            let own = prior.log_density.terms.iter();
            terms.extend(own.filter(|term| self.graph.atom_reads(term.0, unknown)));
        }
        Sum::new(0.0, terms)
    }

    /// The unknowns in these terms.
    fn neighbours(&self, terms: &Sum) -> Option<BTreeSet<usize>> {
        let reads = || terms.terms.iter().map(|term| self.graph.reads(term.0));
        let is_sparse = reads().all(|reads| reads.len() <= CROWD);
        is_sparse.then(|| reads().flatten().copied().collect())
    }

    /// Unknowns with few neighbours go first, since integrating one out ties its neighbours together.
    fn crowding(&self, unknown: usize) -> usize {
        let own = self.priors[unknown]
            .as_ref()
            .map(|prior| prior.log_density.clone());
        let neighbours = self.neighbours(&(self.terms_reading(unknown) + own.unwrap_or_default()));
        let handicap = FINITE_HANDICAP * usize::from(self.scales[unknown].is_whole());
        neighbours.map_or(usize::MAX, |neighbours| neighbours.len() + handicap)
    }

    /// Integrates out an unknown, if a closed form is found. A precision that several squares share
    /// waits for the last round, since its closed form would spoil those of the means.
    fn integrate(&mut self, unknown: usize, precisions: usize, is_last_round: bool) -> bool {
        let mut terms = self.terms_reading(unknown);
        self.graph.work += terms.terms.len();
        let mut shared = 0.0;
        if self.scales[unknown].is_whole() {
            // What the squares have in common at every value is kept out of the weights.
            terms = compress(&mut self.graph, &terms);
            shared = std::mem::take(&mut terms.constant);
        }
        let values = |&unknown: &usize| match self.scales[unknown] {
            Scale::Whole(low, high) => high - low + 1.0,
            _ => 1.0,
        };
        let found = match (self.scales[unknown], &self.priors[unknown]) {
            (Scale::Whole(first, _), _) => {
                let others = |set: BTreeSet<usize>| {
                    set.iter()
                        .filter(|&&other| other != unknown)
                        .map(values)
                        .product::<f64>()
                };
                let count = values(&unknown) as usize;
                let is_narrow = self
                    .neighbours(&terms)
                    .map(others)
                    .is_some_and(|n| n <= MOST_JOINT_VALUES);
                is_narrow
                    .then(|| sum_finite(&mut self.graph, &terms, unknown, first, count))
                    .flatten()
            }
            (Scale::POSITIVE, Some(prior)) if is_last_round || terms.terms.len() <= 3 => {
                integrate_gamma(&mut self.graph, &terms, unknown, &prior.parameters)
            }
            (Scale::Logit(..), Some(prior)) => {
                integrate_beta(&mut self.graph, &terms, unknown, &prior.parameters)
            }
            (_, Some(_)) => None,
            (_, None) => integrate_normal(&mut self.graph, &terms, unknown, precisions)
                .or_else(|| integrate_steps(&mut self.graph, &terms, unknown)),
        };
        let Some((integral, conditional)) = found else {
            return false;
        };
        self.priors[unknown] = None;
        for child in std::mem::take(&mut self.priors_reading[unknown]) {
            if let Some(prior) = self.priors[child].take() {
                self.include(prior.log_density);
            }
        }
        for id in std::mem::take(&mut self.atoms_reading[unknown]) {
            self.terms.remove(&id);
        }
        self.include(integral + shared);
        if conditional.log_weights().is_some() {
            self.summed.push((unknown, terms));
        }
        self.latent.push((unknown, conditional));
        true
    }
}
