//! An audit stops when its time is up or its caller cancels it, and blames no chain for that.

use std::cell::Cell;
use std::time::{Duration, Instant};

use perfectsim::audit::{Audit, Check, Verdict};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Cancel, Error, Fault, Independent, Stream};

/// A fair walk between walls at 0 and 3, whose steps do more than they admit to.
struct Walk<'a> {
    on_step: &'a dyn Fn(i32),
    top: i32,
}

impl<'a> Walk<'a> {
    fn new(on_step: &'a dyn Fn(i32)) -> Self {
        Self { on_step, top: 3 }
    }

    fn audit(&self) -> Audit<'_, Self> {
        Audit::new(self)
            .log_density(|x| f64::from((0..=3).contains(x)).ln())
            .probability("0", |&x| x == 0, 0.25)
            .forward_noise(|rng| self.noise(rng))
    }
}

impl BoundingChain for Walk<'_> {
    type State = i32;
    type Noise = i32;
    type Bounds = Bounds<i32>;

    fn step(&self, x: &mut i32, step: &i32) -> Result<(), Fault> {
        (self.on_step)(*x);
        *x = (*x + step).clamp(0, self.top);
        Ok(())
    }

    fn step_bounds(&self, x: &mut Bounds<i32>, step: &i32) -> Result<(), Fault> {
        self.step(&mut x.lower, step)?;
        self.step(&mut x.upper, step)
    }
}

impl Independent for Walk<'_> {
    fn start(&self) -> Bounds<i32> {
        Bounds::new(0, self.top)
    }

    fn noise(&self, rng: &mut Stream) -> i32 {
        rng.random_range(-2..=2)
    }
}

/// High states take longest, so the time of a draw says much about its value.
fn dawdle(x: i32) {
    std::thread::sleep(Duration::from_micros(10 * x.min(9) as u64));
}

#[test]
fn slow_steps_cut_the_audit_short_and_the_report_says_so() {
    let walk = Walk::new(&dawdle);
    let report = walk.audit().time_limit(Duration::from_millis(500)).run();
    assert!(
        report.was_cut_short() && report.failures().next().is_none(),
        "{report}"
    );
    assert!(
        report
            .to_string()
            .contains("The clock cut this audit short")
    );
}

#[test]
fn a_draw_that_outlasts_the_clock_is_no_pass() {
    let walk = Walk {
        top: i32::MAX / 2,
        ..Walk::new(&dawdle)
    };
    let report = Audit::new(&walk)
        .time_limit(Duration::from_millis(200))
        .run();
    assert_eq!(report.verdict(), Verdict::NoCoalescence, "{report}");
    assert!(
        report
            .to_string()
            .contains("draw 0 did not coalesce before the time ran out")
    );
}

#[test]
fn a_cancelled_audit_takes_no_further_step_and_neither_passes_nor_fails() {
    let run = |last: u64| {
        let (cancel, steps) = (Cancel::new(), Cell::new(0));
        let count = |_| {
            if steps.replace(steps.get() + 1) == last {
                cancel.cancel();
            }
        };
        let walk = Walk::new(&count);
        let audit = walk.audit().effort(0.01).max_steps(1000);
        (cancel.watching(|| audit.run()), steps.get())
    };
    let (whole, total) = run(u64::MAX);
    assert!(whole.passed_and_tested_law(), "{whole}");
    for last in (0..total).step_by(total as usize / 40) {
        let (report, steps) = run(last);
        assert_eq!(report.verdict(), Verdict::NoCoalescence);
        assert!(matches!(report.exhausted(), Some(Error::Cancelled { .. })));
        assert!(steps <= last + 2, "{steps} steps, cancelled at {last}");
    }
}

/// Signals reach only the thread that does the work, so the clock's own thread cannot ask for it.
#[test]
fn a_switch_that_asks_is_asked_while_the_clock_runs() {
    thread_local!(static STEPS: Cell<u64> = const { Cell::new(0) });
    let walk = Walk::new(&|_| STEPS.set(STEPS.get() + 1));
    let report = Cancel::asking(|| STEPS.get() > 100).watching(|| walk.audit().run());
    assert!(report.to_string().contains("was cancelled") && !report.passed());
    assert!(STEPS.get() <= 102);
}

#[test]
#[ignore = "it runs three audits to the default limit, and prints their times"]
fn default_audits_of_slow_chains() {
    let crawl = |_| std::thread::sleep(Duration::from_millis(20));
    let hopeless = Walk {
        top: i32::MAX / 2,
        ..Walk::new(&dawdle)
    };
    for walk in [Walk::new(&dawdle), Walk::new(&crawl), hopeless] {
        let started = Instant::now();
        let report = walk.audit().run();
        println!("{report}\nIt took {:.2?}.\n", started.elapsed());
        assert!(report.was_cut_short() && report.failure(Check::Target).is_none());
    }
}
