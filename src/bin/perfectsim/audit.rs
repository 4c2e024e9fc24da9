//! `perfectsim audit`: the library's checks on a shipped model.

use perfectsim::audit::{Audit, Auditable, Report, Verdict};

use crate::failure::Failure;
use crate::flags::{AuditFlags, fresh_seed};
use crate::job::Job;
use crate::message;

/// The audit of one model, waiting for its flags.
pub type Auditor = Box<dyn FnOnce(&AuditFlags) -> Result<Report, Failure>>;

pub fn auditor<C: Auditable>(
    model: &'static C,
    log_density: impl Fn(&C::State) -> f64 + 'static,
) -> Auditor {
    Box::new(move |flags| {
        let seed = flags.seed.unwrap_or_else(fresh_seed);
        let mut audit = Audit::new(model)
            .log_density(log_density)
            .seed(seed)
            .effort(flags.effort);
        if let Some(steps) = flags.max_steps {
            audit = audit.max_steps(steps);
        }
        Ok(audit.run())
    })
}

pub fn run(job: Job, flags: &AuditFlags) -> Result<(), Failure> {
    let report = (job.audit)(flags)?;
    let printed = message::print(format!("{report}\n").as_bytes());
    match report.verdict() {
        Verdict::Passed => printed,
        Verdict::NoCoalescence => Err(Failure::Budget(format!(
            "a draw did not coalesce, so the audit is incomplete; --max-steps raises its budget\n{}",
            (job.advice)()
        ))),
        _ => Err(Failure::Audit),
    }
}
