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
        Verdict::NoCoalescence => {
            let (cause, can_help) = report
                .exhausted()
                .map(|error| model.explain(error, false))
                .unwrap_or_default();
            let flag = if can_help {
                "\n--max-steps raises the budget."
            } else {
                ""
            };
            Err(Failure::Budget(format!(
                "the audit is incomplete, because {cause}{flag}"
            )))
        }
        _ => Err(Failure::Audit),
    }
}
