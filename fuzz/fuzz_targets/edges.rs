//! A graph's file is refused, or gives each edge once between nodes that exist.

#![no_main]

use perfectsim::io::read::{self, EdgeOptions, Header, NodeIds, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.len();
    let chosen = EdgeOptions {
        node_ids: [NodeIds::Auto, NodeIds::Names, NodeIds::Numbers][choice % 3],
        header: [Header::Auto, Header::Yes, Header::No][choice / 3 % 3],
        weight: [None, Some("none"), Some("3"), Some("a")][choice % 4],
    };
    for options in [EdgeOptions::default(), chosen] {
        if let Ok((graph, _)) = read::read_edges(
            Source::Text {
                name: "file",
                bytes,
            },
            options,
        ) {
            let count = graph.labels.count();
            assert!(count > 0);
            assert!(
                graph
                    .edges
                    .iter()
                    .all(|&(i, j, weight)| i < j && j < count && weight.is_finite())
            );
            assert!(graph.edges.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)));
        }
    }
});
