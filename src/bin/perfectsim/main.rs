//! The `perfectsim` command.

#[allow(dead_code, unused_imports)]
mod input;
#[allow(dead_code, unused_imports)]
mod plot;

fn main() {}
