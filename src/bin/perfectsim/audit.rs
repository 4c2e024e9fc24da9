//! `perfectsim audit`: the library's checks on a shipped model.

use perfectsim::audit::Verdict;
use perfectsim::catalog::Model;
use perfectsim::catalog::front::AuditSettings;

use crate::destination;
use crate::failure::Failure;
use crate::flags::{AuditFlags, fresh_seed};

pub fn run(model: &Model, flags: &AuditFlags) -> Result<(), Failure> {
    let report = model.audit(&AuditSettings {
        seed: flags.seed.unwrap_or_else(fresh_seed),
        effort: flags.effort,
        max_steps: flags.max_steps,
    })?;
    let printed = destination::print(format!("{report}\n").as_bytes());
    match report.verdict() {
        Verdict::Passed => printed,
        Verdict::NoCoalescence => Err(Failure::Budget(format!(
            "a draw did not coalesce, so the audit is incomplete; --max-steps sets its budget\n{}",
            model.advice()
        ))),
        _ => Err(Failure::Audit),
    }
}
