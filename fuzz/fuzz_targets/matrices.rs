//! A matrix's file is refused, or gives finite entries that suit its use.

#![no_main]

use std::collections::HashMap;

use perfectsim::io::read::MatrixKind::{Graph, Rectangular, Symmetric, Transition};
use perfectsim::io::read::{self, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for kind in [Transition, Symmetric, Graph, Rectangular] {
        let Ok((matrix, _)) = read::read_matrix(
            Source::Text {
                name: "file",
                bytes,
            },
            kind,
            2000,
        ) else {
            continue;
        };
        assert!(kind == Rectangular || matrix.size() == matrix.columns());
        let entries: HashMap<_, _> = matrix
            .triplets()
            .map(|(i, j, value)| ((i, j), value))
            .collect();
        for (&(i, j), value) in &entries {
            assert!(i < matrix.size() && j < matrix.columns() && value.is_finite());
            assert!(matches!(kind, Transition | Rectangular) || entries[&(j, i)] == *value);
        }
    }
});
