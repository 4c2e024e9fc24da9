//! `perfectsim sample`: checks the flags, draws on many threads, and reports how it ended.

mod pipeline;
mod resume;
mod sink;
mod summary;
mod watch;

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Instant;

use perfectsim::Error;

use crate::failure::Failure;
use crate::flags::{Algorithm, RunFlags, fresh_seed};
use crate::job::{Job, Layout, Settings};
use crate::message;
use crate::output::{self, Destination, Encoder};
use crate::plot::Plot;
use pipeline::{End, Plan};
use resume::Remainder;
use sink::Sink;
use summary::Summary;
use watch::Watch;

pub fn sample(model: &str, job: Job, flags: &RunFlags) -> Result<(), Failure> {
    let (out, plot_path) = (flags.out.as_deref(), flags.plot.as_deref());
    let Some(end) = flags.start.checked_add(flags.draws) else {
        let cause = format!(
            "--start {} plus {} draws passes 2^64 - 1",
            flags.start, flags.draws
        );
        return Err(Failure::Input(cause));
    };
    let encoder = Encoder::new(out, job.layout, flags.coupling_times)?;
    for path in out.into_iter().chain(plot_path) {
        refuse_to_replace_input(path, &job.inputs)?;
    }
    plot_path.map(check_plot_path).transpose()?;
    let seed = flags.seed.unwrap_or_else(fresh_seed);
    let source = (job.source)(&Settings {
        seed,
        max_steps: flags.max_steps,
        max_bytes: flags
            .max_memory
            .map(|mib| usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX)),
        algorithm: flags.algorithm,
    })?;
    let layout = encoder.layout();
    let plot = plot_path.map(|_| Plot::new(model, &layout.column_names(), (job.picture)()));

    // Everything that could be refused has been, so the output may now be touched.
    let watch = Watch::start(flags.draws, flags.quiet, out.is_none())?;
    let destination = Destination::create(out, flags.start == 0, &encoder)?;
    if flags.seed.is_none() {
        message::say(format_args!("seed {seed}"));
    }
    let timed = flags.coupling_times || plot.is_some();
    let summary = Summary::new(layout, timed || flags.algorithm != Algorithm::Cftp);
    let sink = Sink::new(destination, (!flags.quiet).then_some(summary), plot, layout);
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let plan = Plan {
        indices: flags.start..end,
        threads: flags.threads.map_or_else(cores, usize::from),
        timed,
        // A pattern too dense to couple fills the memory budget, so let one thread find that out.
        first_draw_alone: matches!(layout, Layout::Points),
    };
    let started = Instant::now();
    let (ending, sink) = pipeline::run(plan, source, encoder, sink, watch);
    let seconds = started.elapsed().as_secs_f64();

    let remainder = Remainder {
        flags,
        seed,
        written: sink.draws,
        destination: sink.destination.name(),
    };
    let outcome = explain(ending, &remainder, job.advice);
    if matches!(outcome, Err(Failure::ClosedPipe)) {
        return outcome;
    }
    if let Some(summary) = sink.summary.filter(|_| outcome.is_ok()) {
        message::say(summary.report(model, seed, seconds));
    }
    let plotted = match sink.plot.zip(plot_path) {
        Some((plot, path)) if sink.draws > 0 || outcome.is_ok() => write_plot(&plot, path),
        _ => Ok(()),
    };
    outcome.and(plotted)
}

fn explain(
    ending: End,
    remainder: &Remainder<'_>,
    advice: impl FnOnce() -> String,
) -> Result<(), Failure> {
    let (error, larger_budget) = match ending {
        End::Done => return Ok(()),
        End::Interrupted { signal } => {
            return Err(Failure::Interrupted {
                signal,
                advice: remainder.how_to_resume(None),
            });
        }
        End::Failed(Failure::Io(cause)) => {
            return Err(Failure::Io(format!(
                "{cause}\n{}",
                remainder.how_to_resume(None)
            )));
        }
        End::Failed(failure) => return Err(failure),
        End::NoDraw(error @ Error::StepsExhausted { max_steps, .. }) => (
            error,
            ("--max-steps", max_steps.saturating_mul(8).max(1024)),
        ),
        End::NoDraw(error @ Error::MemoryExhausted { max_bytes, .. }) => {
            (error, ("--max-memory", (max_bytes as u64 >> 18).max(256)))
        }
        End::NoDraw(error) => return Err(error.into()),
    };
    let bias = if remainder.flags.algorithm == Algorithm::Fill {
        "Giving up here favours quick draws, but under Fill's algorithm those have the same law as the rest."
    } else {
        "Giving up here, or trying another seed, favours quick draws and so biases the sample."
    };
    let resume = remainder.how_to_resume(Some(larger_budget));
    Err(Failure::Budget(format!(
        "{error}\n{}\n{bias}\n{resume}",
        advice()
    )))
}

fn refuse_to_replace_input(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let Ok(resolved) = output.canonicalize() else {
        return Ok(());
    };
    if inputs
        .iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == resolved))
    {
        let cause = format!(
            "{} is an input of this run; write to another file",
            output.display()
        );
        return Err(Failure::Input(cause));
    }
    Ok(())
}

/// Finds out now, and not after a long run, that the plot has nowhere to go.
fn check_plot_path(path: &Path) -> Result<(), Failure> {
    if !output::has_extension(path, "svg") {
        return Err(Failure::Input(format!(
            "--plot {}: the name must end in .svg",
            path.display()
        )));
    }
    let existed = path.symlink_metadata().is_ok();
    let opened = fs::OpenOptions::new().create(true).append(true).open(path);
    let checked = opened.and_then(|_| {
        if existed {
            Ok(())
        } else {
            fs::remove_file(path)
        }
    });
    checked.map_err(|cause| Failure::writing(path.display(), &cause))
}

fn write_plot(plot: &Plot, path: &Path) -> Result<(), Failure> {
    let svg = plot
        .render()
        .map_err(|error| Failure::Io(error.to_string()))?;
    fs::write(path, svg).map_err(|cause| Failure::writing(path.display(), &cause))
}
