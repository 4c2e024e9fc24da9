//! A region's file is refused, or has an area that fits in its window.

#![no_main]

use perfectsim::io::read::{self, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((region, _)) = read::read_region(Source::Text {
        name: "file",
        bytes,
    }) {
        assert!(region.area() <= region.window().area() * 1.000_001);
    }
});
