//! A model and its data are refused with a message, or unroll. A zero byte parts the two.

#![no_main]

use perfectsim::catalog::Arguments;
use perfectsim::io::{self, read::Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parts = ["file", "data"].into_iter().zip(bytes.split(|&byte| byte == 0));
    let files: Vec<_> = parts.map(|(name, bytes)| (name, Source::Text { name, bytes })).collect();
    // Under this method there is no pilot, so the time goes to the readers and the derivation.
    let mut arguments = Arguments::new("model").unwrap().with("method", "gibbs").unwrap();
    if io::load(&mut arguments, &files).is_ok() {
        match arguments.build() {
            Ok(model) => assert!(!model.columns().is_empty()),
            Err(refusal) => assert!(!refusal.to_string().is_empty()),
        }
    }
});
