//! The `perfectsim` command.

fn main() {}
