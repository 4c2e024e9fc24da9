//! Counts, named columns and node files are refused, or have a sound value for each row.

#![no_main]

use perfectsim::data::Labels;
use perfectsim::io::read::{self, EdgeOptions, KnownNodes, Source};

const GRAPHS: [&str; 4] = ["1,2\n2,3\n", "0,1\n", "from,to\na,b\n", "7,1200\n"];

fn source(bytes: &[u8]) -> Source<'_> {
    Source::Text {
        name: "file",
        bytes,
    }
}

fn check_nodes(bytes: &[u8], known: KnownNodes<'_>) -> Option<Labels> {
    let (table, _) = read::read_nodes(source(bytes), &["a", "b"], known).ok()?;
    for (_, values) in &table.columns {
        assert_eq!(values.len(), table.labels.count());
        assert!(!values.iter().any(|value| value.is_nan()));
    }
    Some(table.labels)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = bytes.len().is_multiple_of(2).then_some("node");
    if let Ok((units, _)) = read::read_counts(source(bytes), "a", "b", names) {
        assert!(!units.counts.is_empty() && units.counts.len() == units.exposures.len());
        assert!(units.exposures.iter().all(|t| t.is_finite() && *t >= 0.0));
    }
    if let Ok((columns, _)) = read::read_columns(source(bytes), &["b", "a"]) {
        assert!(
            columns
                .values
                .iter()
                .all(|column| column.len() == columns.lines.len())
        );
    }
    check_nodes(bytes, KnownNodes::Unknown(1));
    check_nodes(bytes, KnownNodes::Exactly(&Labels::numbered(2)));

    let edges = source(GRAPHS[bytes.len() % GRAPHS.len()].as_bytes());
    let (mut graph, _) = read::read_edges(edges, EdgeOptions::default()).unwrap();
    if let Some(labels) = check_nodes(bytes, KnownNodes::Edges(&mut graph)) {
        assert_eq!(labels, graph.labels);
        assert!(
            graph
                .edges
                .iter()
                .all(|&(i, j, _)| i < j && j < labels.count())
        );
    }
});
