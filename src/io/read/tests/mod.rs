//! The readers, on files as people save them.

mod counts;
mod edges;
mod matrix;
mod neighbours;
mod nodes;
mod regions;
mod sources;

use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::data::{Labels, MAX_NODES};

fn seeded() -> Config {
    Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn with_file<T>(content: impl AsRef<[u8]>, read: impl FnOnce(Source) -> T) -> T {
    read(Source::Text {
        name: "data.csv",
        bytes: content.as_ref(),
    })
}

#[track_caller]
fn assert_refused<T: Debug>(result: Loaded<T>, expected: &str) {
    let error = result.expect_err(expected);
    let message = error.to_string();
    assert!(!error.is_io() && message.contains("data.csv"), "{message}");
    assert!(message.contains(expected), "{message}\nlacks: {expected}");
}

#[track_caller]
fn assert_noted<T: Debug>(result: Loaded<T>, expected: &str) {
    let (_, notes) = result.unwrap();
    assert!(
        notes.iter().any(|note| note.contains(expected)),
        "{notes:?}\nlack: {expected}"
    );
}

#[test]
fn a_wrong_path_is_bad_input() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(
        read_columns(Source::Path(&folder.path().join("data.csv")), &["x"]),
        "no such file",
    );
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.csv");
    let file = std::fs::File::create(&path).unwrap();
    file.set_len(1_000_000_001).unwrap();
    let result = read_columns(Source::Path(&path), &["x"]);
    assert_refused(result, "limit of 1 GB");
}

const PIECES: [&str; 28] = [
    ",", ",", ";", "\t", " ", "\n", "\n", "\n", "\"", "0", "1", "2", "1.5", "a", "b", "#", "-",
    "é", "from", "to", "node", "rate", "Total", "NA", "V1", "\u{FEFF}", "sep=;", "1,234",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_is_refused_or_gives_a_sound_result(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..20),
    ) {
        let text = pieces.concat();
        let source = Source::Text { name: "data.csv", bytes: text.as_bytes() };
        if let Ok((data, _)) = read_counts(source, "a", "b", None) {
            prop_assert!(!data.counts.is_empty() && data.counts.len() == data.exposures.len());
        }
        if let Ok((graph, _)) = read_edges(source, EdgeOptions::default()) {
            prop_assert!(graph.edges.iter().all(|&(i, j, _)| i < j && j < graph.labels.count()));
        }
        if let Ok((table, _)) = read_nodes(source, &["rate"], KnownNodes::Unknown(1)) {
            prop_assert_eq!(table.column("rate").unwrap().len(), table.labels.count());
        }
        for kind in [MatrixKind::Transition, MatrixKind::Rectangular] {
            if let Ok((matrix, _)) = read_matrix(source, kind, MAX_NODES) {
                prop_assert!(matrix.triplets().all(|(i, j, _)| i < matrix.size() && j < matrix.columns()));
            }
        }
    }
}
