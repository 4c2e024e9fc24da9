//! Any text is refused as a formula, or can be evaluated and enclosed.

#![no_main]

// The module is private, and building a whole density from each text would be too slow.
#[allow(dead_code, unused_imports)]
#[path = "../../src/formula/mod.rs"]
mod formula;

use formula::{Formula, Interval};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Formula::parse(text) {
        Ok(formula) => {
            for (lower, upper) in [(-2.0, 3.0), (0.5, 0.75), (0.0, 1e300)] {
                // At the end itself a divisor may be 0, with a sign that the points beside it do not have.
                let value = formula.value(f64::next_down(upper));
                if let Ok(enclosure) = formula.enclose(Interval::new(lower, upper)) {
                    let is_outside = value < enclosure.values.low || value > enclosure.values.high;
                    assert!(
                        !is_outside || enclosure.maybe_undefined,
                        "{value} is not in {enclosure:?}"
                    );
                }
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
