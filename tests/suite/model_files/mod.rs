//! Model files: the language, its data, and both routes.

mod cancellation;
mod conjugate_examples;
mod data;
mod data_kept;
mod discrete;
mod ends;
mod envelope;
mod forwards;
mod jags;
mod language;
mod normals;
mod rates;
mod truncation;
mod undefined;

use perfectsim::catalog::front::AuditSettings;
use perfectsim::catalog::{Arguments, Model, Refusal};

const INFINITY: f64 = f64::INFINITY;

type Density = fn(f64) -> f64;

fn arguments(statements: &str, data: &str) -> Result<Arguments, Refusal> {
    let text = format!("model {{ {statements} }}");
    Arguments::new("model")?
        .with("text", text)?
        .with("data", data)
}

/// The model with these statements, by Gibbs bounds.
#[track_caller]
fn gibbs(statements: &str, data: &str) -> Model {
    let model =
        arguments(statements, data).and_then(|given| given.with("method", "gibbs")?.build());
    model.unwrap_or_else(|refusal| panic!("{refusal}"))
}

#[track_caller]
fn refusal(statements: &str, data: &str) -> String {
    let model =
        arguments(statements, data).and_then(|given| given.with("method", "gibbs")?.build());
    model.unwrap_err().to_string()
}

fn data(name: &str, value: f64) -> String {
    format!(r#"{{"{name}": {value}}}"#)
}

/// Draws by each method that serves. Those in `serving` must, and then so must the default.
#[track_caller]
fn by_each_method(statements: &str, data: &str, serving: &[&str]) -> Vec<Sample> {
    println!("{statements}");
    let mut samples = Vec::new();
    for method in ["gibbs", "envelope"] {
        let given = arguments(statements, data).unwrap();
        match given.with("method", method).unwrap().build() {
            Ok(model) => samples.push(Sample::of(&model, 8000)),
            Err(refusal) => assert!(!serving.contains(&method), "{refusal}"),
        }
    }
    assert!(serving.is_empty() || arguments(statements, data).unwrap().build().is_ok());
    samples
}

struct Sample {
    columns: Vec<String>,
    draws: Vec<Vec<f64>>,
}

impl Sample {
    fn of(model: &Model, count: u64) -> Self {
        Self {
            columns: model.columns(),
            draws: model.sample(1, 0..count).unwrap(),
        }
    }

    #[track_caller]
    fn column(&self, name: &str) -> Vec<f64> {
        let column = self.columns.iter().position(|each| each == name).unwrap();
        self.draws.iter().map(|draw| draw[column]).collect()
    }
}

/// The audit sets the derived conditionals against the density as it is written.
#[track_caller]
fn assert_audit_passes(model: &Model) {
    let mut settings = AuditSettings {
        seed: 1,
        effort: 0.01,
        // This turns the clock off, so a busy machine changes nothing.
        max_steps: Some(1 << 20),
    };
    let mut report = model.audit(&settings).unwrap();
    while report.passed() && !report.passed_and_tested_law() && settings.effort < 0.5 {
        settings.effort *= 4.0;
        report = model.audit(&settings).unwrap();
    }
    assert!(report.passed_and_tested_law(), "{report}");
}

/// The values of `r <- expression`.
#[track_caller]
fn result(expression: &str, data: &str) -> Vec<f64> {
    let model = gibbs(&format!("free ~ dexp(1); {expression}"), data);
    model.sample(1, 0..1).unwrap()[0][1..].to_vec()
}
