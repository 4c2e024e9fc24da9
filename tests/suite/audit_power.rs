//! The audit vouches for a law only if it could have seen a large error, and says what it could see.

use std::time::Duration;

use perfectsim::Independent;
use perfectsim::audit::{Audit, Check, Report, Status};
use perfectsim::gibbs::Graph;
use perfectsim::models::AutoGamma;

/// Auto-gamma nodes with this many of the edges of their ring.
fn ring(nodes: usize, edges: usize) -> AutoGamma {
    let edges = (0..edges).map(|node| (node, (node + 1) % nodes, 1.0));
    let graph = Graph::from_edges(nodes, edges).unwrap();
    AutoGamma::new(&vec![2.0; nodes], &vec![1.0; nodes], &graph).unwrap()
}

fn audit(chain: &AutoGamma, law: impl Fn(&Vec<f64>) -> f64, seed: u64, effort: f64) -> Report {
    let audit = Audit::new(chain).log_density(law).time_limit(Duration::MAX);
    audit.seed(seed).effort(effort).run()
}

fn without_an_edge(nodes: usize, seed: u64, effort: f64) -> Report {
    let whole = ring(nodes, nodes);
    audit(
        &ring(nodes, nodes - 1),
        |x| whole.log_density(x),
        seed,
        effort,
    )
}

#[track_caller]
fn number_after(words: &str, report: &Report) -> f64 {
    let text = report.to_string();
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("{text}"));
    let number = rest.split_whitespace().next().unwrap();
    number.trim_end_matches('.').parse().unwrap()
}

#[test]
fn a_missing_edge_is_found_or_the_law_is_not_vouched_for() {
    let small = without_an_edge(10, 1, 0.02);
    let blamed = small
        .failure(Check::Target)
        .and_then(|one| one.coordinate());
    assert!(matches!(blamed, Some(0 | 9)), "{small}");
    for nodes in [100, 1000, 1100] {
        let report = without_an_edge(nodes, 1, 0.1);
        let text = report.to_string();
        assert!(report.passed() && !report.passed_and_tested_law(), "{text}");
        assert!(
            text.contains("audit a smaller instance") && text.contains("too little power"),
            "{text}"
        );
        assert_eq!(text.contains("raise the effort"), nodes <= 1000, "{text}");
    }
}

#[test]
#[ignore = "it runs full audits of large models"]
fn the_default_effort_finds_a_missing_edge_among_a_hundred_nodes() {
    for seed in 1..=3 {
        let report = without_an_edge(100, seed, 1.0);
        assert!(report.failure(Check::Target).is_some(), "{report}");
    }
    assert!(!without_an_edge(1000, 1, 1.0).passed_and_tested_law());
}

#[test]
fn the_advised_effort_is_enough() {
    let model = ring(12, 12);
    let audit = |effort| audit(&model, |x| model.log_density(x), 1, effort);
    let weak = audit(0.002);
    assert!(number_after("a shift of", &weak) > 0.35 && !weak.passed_and_tested_law());
    let strong = audit(number_after("effort to about", &weak));
    assert!(strong.passed_and_tested_law(), "{weak}\n{strong}");
}

/// A Gamma(9) law whose rate is 1 + θ/3 times as large has its mean moved by θ standard deviations.
#[test]
fn an_error_of_the_stated_size_is_seen_and_one_of_a_third_of_it_is_not() {
    let apart = Graph::from_edges(4, []).unwrap();
    let model = AutoGamma::new(&[9.0; 4], &[1.0; 4], &apart).unwrap();
    let audit = |seed, size: f64| {
        audit(
            &model,
            |x| model.log_density(x) - size / 3.0 * x[2],
            seed,
            0.02,
        )
    };
    let size = number_after("a shift of", &audit(0, 0.0));
    let found = |size| (1..=10).filter(|&seed| !audit(seed, size).passed()).count();
    let counts = [found(size), found(size / 3.0)];
    assert!(
        size <= 0.35 && counts[0] >= 6 && counts[1] <= 3,
        "{size}: {counts:?}"
    );
}

#[test]
fn statements_that_cannot_fail_are_no_test_of_the_law() {
    let model = ring(3, 3);
    let audit = || Audit::new(&model).effort(0.01).time_limit(Duration::MAX);
    let own_noise = || audit().forward_noise(|rng| model.noise(rng));
    for (report, words) in [
        (own_noise().run(), "noise is independent"),
        (
            audit().probability("any", |_| true, 1.0).run(),
            "nearer to 1/2",
        ),
    ] {
        let status = report.status(Check::Target);
        let says_why = matches!(status, Status::Skipped { reason, .. } if reason.contains(words));
        assert!(
            says_why && report.passed() && !report.passed_and_tested_law(),
            "{report}"
        );
    }
    let report = own_noise().log_density(|x| model.log_density(x)).run();
    assert!(report.passed_and_tested_law(), "{report}");
}
