//! What every entry of the catalogue must do, tried on each of its examples.

use std::num::NonZero;

use perfectsim::catalog::front::{
    AuditSettings, ENTRIES, Entry, Example, Kind, Layout, Marginal, Settings, Value,
};
use perfectsim::catalog::{Arguments, Model};
use perfectsim::io::{self, read::Source};
use perfectsim::run::{self, Ending, Request};
use perfectsim::{Cancel, Error};

use crate::support::fit::{assert_cdf, assert_frequencies};
use crate::support::quadrature;

fn build(entry: &'static Entry, example: Example) -> Model {
    let (mut arguments, mut files) = (Arguments::of(entry, 1), Vec::new());
    for &(name, text) in example {
        if entry.parameter(name).unwrap().takes.is_data() {
            files.push((
                name,
                Source::Text {
                    name,
                    bytes: text.as_bytes(),
                },
            ));
        } else {
            arguments.set(name, text.into()).unwrap();
        }
    }
    io::load(&mut arguments, &files).unwrap();
    arguments.build().unwrap()
}

/// Each is named as it is made, for the output of a test that fails.
fn examples() -> impl Iterator<Item = Model> {
    let of = |&entry: &&'static Entry| {
        entry
            .examples
            .iter()
            .map(move |example| build(entry, example))
    };
    ENTRIES
        .iter()
        .flat_map(of)
        .inspect(|model| println!("{model:?}"))
}

#[test]
fn entries_are_well_formed_and_their_examples_cover_their_methods() {
    for entry in ENTRIES {
        for parameter in entry.all_parameters() {
            let same = entry
                .all_parameters()
                .filter(|other| other.name == parameter.name);
            assert_eq!(same.count(), 1, "{} {}", entry.name, parameter.name);
            parameter
                .default
                .inspect(|text| drop(Value::parse(parameter.takes, text).unwrap()));
        }
        let used: Vec<_> = entry
            .examples
            .iter()
            .map(|example| build(entry, example).method())
            .collect();
        assert!(
            used.iter().all(|method| entry.methods.contains(method)),
            "{}",
            entry.name
        );
        assert!(
            entry.methods.iter().all(|method| used.contains(method)),
            "{}",
            entry.name
        );
    }
}

#[test]
fn draws_fit_their_schema() {
    for model in examples() {
        let layout = &model.schema().layout;
        for draw in model.sample(1, 0..50).unwrap() {
            assert!(draw.iter().all(|value| value.is_finite()));
            match layout {
                Layout::Columns(_) => assert_eq!(draw.len(), model.columns().len()),
                Layout::State { labels, .. } => {
                    assert!(draw.len() == 1 && (draw[0] as usize) < labels.count())
                }
                Layout::Points { .. } => assert_eq!(draw.len() % (model.columns().len() - 1), 0),
            }
            for (place, block) in layout.blocks() {
                let fits = |&value: &f64| match block.kind {
                    Kind::Small => f64::from(value as i8) == value,
                    Kind::Whole => value.fract() == 0.0,
                    Kind::Real => true,
                };
                assert!(draw[place].iter().all(fits));
            }
            assert!(
                model
                    .schema()
                    .statistics
                    .iter()
                    .all(|each| (each.of)(&draw).is_finite())
            );
        }
        assert!(!model.advice().contains("budget"));
    }
}

fn run_on(
    model: &Model,
    threads: usize,
    settings: Settings,
    count: u64,
    tick: &mut dyn FnMut(u64),
) -> (Vec<Vec<f64>>, Ending<()>) {
    let mut draws = Vec::new();
    let request = Request {
        indices: 5..5 + count,
        threads: NonZero::new(threads),
        settings,
    };
    let ending = run::run(
        model,
        request,
        &|_, _| (),
        &mut |batch, _| {
            draws.extend(batch.iter().map(|(values, _)| values.to_vec()));
            Ok(())
        },
        tick,
    );
    (draws, ending)
}

#[test]
fn draws_do_not_depend_on_the_threads() {
    for model in examples() {
        let expected = model.sample(2, 5..1005).unwrap();
        for threads in [1, 3] {
            let settings = Settings {
                seed: 2,
                timed: threads == 3,
                ..Settings::default()
            };
            let (draws, ending) = run_on(&model, threads, settings, 1000, &mut |_| ());
            assert!(matches!(ending, Ending::Done) && draws == expected);
        }
    }
}

fn assert_marginal(mut values: Vec<f64>, kind: Kind, law: &Marginal) {
    let (lower, upper) = law.support;
    assert!(values.iter().all(|value| (lower..=upper).contains(value)));
    values.retain(|&value| !law.has_atom_at_zero || value != 0.0);
    values.sort_by(f64::total_cmp);
    let peak = (law.log_density)(values[values.len() / 2]);
    let density = |x: f64| ((law.log_density)(x) - peak).exp();
    if kind == Kind::Real {
        let inner = (1..8).map(|eighth| values[eighth * values.len() / 8]);
        let breaks: Vec<f64> = [lower].into_iter().chain(inner).chain([upper]).collect();
        assert_cdf(values, quadrature::cdf(density, &breaks));
    } else {
        let weights: Vec<f64> = (0..=(upper - lower).min(1e3) as u32)
            .map(|i| density(lower + f64::from(i)))
            .collect();
        assert_frequencies(
            values.iter().map(|value| (value - lower) as usize),
            &weights,
        );
    }
}

#[test]
fn each_true_law_that_a_plot_shows_is_that_of_the_draws() {
    let mut checked = 0;
    for model in examples() {
        let (layout, draws) = (
            &model.schema().layout,
            std::cell::LazyCell::new(|| model.sample(3, 0..20_000).unwrap()),
        );
        if let Layout::State { probabilities, .. } = layout {
            assert_frequencies(
                draws.iter().map(|draw| draw[0] as usize),
                &probabilities().unwrap(),
            );
        }
        for (place, block) in layout.blocks() {
            for (column, law) in place
                .enumerate()
                .filter_map(|(i, column)| Some((column, block.marginal(i)?)))
            {
                assert_marginal(
                    draws.iter().map(|draw| draw[column]).collect(),
                    block.kind,
                    &law,
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 20, "{checked}");
}

#[test]
fn every_example_passes_the_audit() {
    for model in examples() {
        let report = model
            .audit(&AuditSettings {
                seed: 1,
                effort: 0.01,
                max_steps: None,
            })
            .unwrap();
        assert!(report.passed(), "{report}");
    }
}

#[test]
fn a_hopeless_draw_can_be_cancelled() {
    let hopeless = [
        Arguments::new("auto-gamma")
            .unwrap()
            .with("shape", 1e9)
            .unwrap()
            .with("rate", 1e-9),
        Arguments::new("auto-gamma")
            .unwrap()
            .with("shape", 1e9)
            .unwrap()
            .with("rate", 1e-9)
            .unwrap()
            .with("algorithm", "read-once"),
        Arguments::new("strauss")
            .unwrap()
            .with("intensity", 2000)
            .unwrap()
            .with("gamma", 0),
    ];
    for arguments in hopeless {
        let (model, cancel) = (arguments.unwrap().build().unwrap(), Cancel::new());
        let settings = Settings {
            max_steps: Some(u64::MAX),
            cancel: cancel.clone(),
            ..Settings::default()
        };
        let (draws, ending) = run_on(&model, 2, settings, 10, &mut |_| cancel.cancel());
        assert!(
            draws.is_empty() && matches!(ending, Ending::Cancelled),
            "{ending:?}"
        );
        assert!(matches!(
            cancel.watching(|| perfectsim::Sampler::new(
                &perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0).unwrap(),
                1
            )
            .draw(4)),
            Err(Error::Cancelled { draw: 4, .. })
        ));
    }
}

#[test]
fn refusals_name_the_parameter_and_the_place() {
    let refusal = |model, values: &[(&str, &str)]| {
        let with = |arguments: Arguments, &(name, text): &(&str, &str)| arguments.with(name, text);
        values
            .iter()
            .try_fold(Arguments::new(model)?, with)?
            .build()
    };
    for (model, values, parameter, words) in [
        (
            "auto-gamma",
            &[("rate", "1,-2")][..],
            Some("rate"),
            "node 1",
        ),
        (
            "auto-gamma",
            &[("rate", "1,x")],
            Some("rate"),
            "not a number",
        ),
        ("auto-gamma", &[("rates", "1")], None, "it has shape, rate"),
        (
            "auto-gamma",
            &[("method", "tilting")],
            Some("method"),
            "auto, gibbs",
        ),
        (
            "auto-gamma",
            &[("lattice", "2x2"), ("dimension", "4")],
            None,
            "only one",
        ),
        (
            "storage",
            &[("jump-rate", "0")],
            Some("jump-rate"),
            "positive",
        ),
        (
            "density",
            &[("support", "0,1")],
            None,
            "--formula and --log-formula",
        ),
        ("markov-chain", &[], Some("matrix"), "needed"),
        ("spin-glass", &[], None, "ising"),
    ] {
        let refusal = refusal(model, values).unwrap_err();
        assert!(
            refusal.parameter() == parameter && refusal.to_string().contains(words),
            "{refusal:?}"
        );
    }
}

#[test]
fn the_summarys_time_includes_the_set_up() {
    let model = Arguments::new("storage").unwrap().build().unwrap();
    let report = run::Summary::new(&model, false).report(1, 23.0, 0.5);
    let times = "in 23.500 s, 0 draws a second after 23.00 s of set-up\n";
    assert!(report.contains(times), "{report}");
}
