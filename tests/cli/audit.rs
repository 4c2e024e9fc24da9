//! `perfectsim audit`.

use crate::{MODELS, Shell};

#[test]
fn every_model_passes_with_a_count_for_each_check() {
    let shell = Shell::with_model_files();
    for (model, _) in MODELS
        .iter()
        .filter(|(model, _)| !model.contains("--algorithm") && !model.contains("--epsilon"))
    {
        let finished = shell.run(&format!("audit {model} --seed 1 --effort 0.02"));
        assert_eq!(
            finished.status, 0,
            "{model}: {}{}",
            finished.stdout, finished.stderr
        );
        let target = finished
            .stdout
            .lines()
            .find(|line| line.starts_with("target"))
            .unwrap();
        assert!(
            target.contains("passed") && target.contains(|c: char| c.is_ascii_digit()),
            "{model}: {target}"
        );
        assert!(finished.stdout.contains("evidence, not proof"));
    }
}

#[test]
fn a_model_that_does_not_couple_is_no_pass() {
    assert_eq!(
        Shell::new()
            .run("audit storage --max-steps 1 --effort 0.02")
            .status,
        3
    );
}

#[test]
fn an_approximate_sampler_is_not_passed_as_exact() {
    assert_eq!(Shell::new().run("audit auto-gamma --epsilon 0.1").status, 2);
}
