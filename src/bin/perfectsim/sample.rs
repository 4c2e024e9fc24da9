//! `perfectsim sample`: checks the flags, draws on many threads, and reports how it ended.

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use perfectsim::Error;
use perfectsim::catalog::Model;
use perfectsim::catalog::front::{Algorithm, Settings};
use perfectsim::io::write::{Encoder, Format};
use perfectsim::plot::Plot;
use perfectsim::run::{self, Ending, Request, Summary};

use crate::destination::{self, Destination};
use crate::failure::Failure;
use crate::flags::{RunFlags, fresh_seed};
use crate::message;
use crate::resume::Remainder;
use crate::watch::{self, Signal};

/// `inputs` are the files that the model was read from, which no output may replace.
pub fn run(
    model: &Model,
    inputs: &[PathBuf],
    flags: &RunFlags,
    set_up: Duration,
) -> Result<(), Failure> {
    let (out, plot_path) = (flags.out.as_deref(), flags.plot.as_deref());
    let request = request(flags)?;
    let Settings {
        seed,
        timed,
        cancel,
        ..
    } = request.settings.clone();
    let format = out.map_or(Ok(Format::Csv), destination::format_of)?;
    let encoder = Encoder::new(format, &model.schema().layout, flags.coupling_times)?;
    for path in out.into_iter().chain(plot_path) {
        refuse_to_replace_input(path, inputs)?;
    }
    plot_path.map(check_plot_path).transpose()?;
    let mut plot = plot_path.map(|_| Plot::new(model.name(), &model.parameters(), model.schema()));
    let mut summary = (!flags.quiet).then(|| Summary::new(model, timed));

    // Everything that could be refused has been, so the output may now be touched.
    let signal = Signal::listen()
        .map_err(|cause| Failure::Io(format!("cannot listen for Ctrl-C: {cause}")))?;
    let mut destination = Destination::create(out, flags.start == 0, &encoder, signal.clone())?;
    if flags.seed.is_none() {
        message::say(format_args!("seed {seed}"));
    }
    let (bar, started) = (
        watch::progress_bar(flags.draws, flags.quiet, out.is_none()),
        Instant::now(),
    );
    let ending = run::run(
        model,
        request,
        &|batch, rows| encoder.encode(batch, rows),
        &mut |batch, rows| {
            let before = destination.draws;
            destination.append(rows, batch.len())?;
            summary.iter_mut().for_each(|summary| summary.add(batch));
            if let Some(plot) = &mut plot {
                let written = batch.iter().zip(before..destination.draws);
                written.for_each(|((values, coupling_time), _)| plot.add(values, coupling_time));
            }
            Ok(())
        },
        &mut |draws| {
            bar.set_position(draws);
            if signal.number().is_some() {
                cancel.cancel();
            }
        },
    );
    let seconds = started.elapsed().as_secs_f64();
    drop(bar);

    let remainder = Remainder {
        flags,
        seed,
        destination: &destination,
    };
    let outcome = explain(ending, model, &remainder, &signal);
    if matches!(outcome, Err(Failure::ClosedPipe)) {
        return outcome;
    }
    if let Some(summary) = summary.filter(|_| outcome.is_ok()) {
        message::say(summary.report(seed, set_up.as_secs_f64(), seconds));
    }
    let plotted = match plot.zip(plot_path) {
        Some((plot, path)) if destination.draws > 0 || outcome.is_ok() => write_plot(&plot, path),
        _ => Ok(()),
    };
    outcome.and(plotted)
}

fn request(flags: &RunFlags) -> Result<Request, Failure> {
    let Some(end) = flags.start.checked_add(flags.draws) else {
        let cause = format!(
            "--start {} plus {} draws passes 2^64 - 1",
            flags.start, flags.draws
        );
        return Err(Failure::Input(cause));
    };
    let bytes = |mib: u64| usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
    Ok(Request {
        indices: flags.start..end,
        threads: flags.threads.map(usize::from).and_then(NonZero::new),
        settings: Settings {
            seed: flags.seed.unwrap_or_else(fresh_seed),
            max_steps: flags.max_steps,
            max_bytes: flags.max_memory.map(bytes),
            timed: flags.coupling_times || flags.plot.is_some(),
            ..Settings::default()
        },
    })
}

fn explain(
    ending: Ending<Failure>,
    model: &Model,
    remainder: &Remainder<'_>,
    signal: &Signal,
) -> Result<(), Failure> {
    let io_failure = |cause| Failure::Io(format!("{cause}\n{}", remainder.how_to_resume(None)));
    Err(match (ending, signal.number()) {
        (Ending::Done, _) if remainder.destination.draws == remainder.flags.draws => return Ok(()),
        (Ending::SinkFailed(Failure::Io(cause)) | Ending::Broken(cause), _) => io_failure(cause),
        // A signal to a whole pipeline also ends its reader, so it outranks a closed pipe.
        (_, Some(signal)) => Failure::Interrupted {
            signal,
            advice: remainder.how_to_resume(None),
        },
        (Ending::SinkFailed(failure), _) => failure,
        (Ending::NoDraw(error), _) => no_draw(&error, model, remainder),
        (Ending::Done | Ending::Cancelled, None) => io_failure("the run ended early".into()),
    })
}

fn no_draw(error: &Error, model: &Model, remainder: &Remainder<'_>) -> Failure {
    let larger_budget = match *error {
        Error::StepsExhausted { max_steps, .. } => {
            ("--max-steps", max_steps.saturating_mul(8).max(1024))
        }
        Error::MemoryExhausted { max_bytes, .. } => {
            ("--max-memory", (max_bytes as u64 >> 18).max(256))
        }
        _ => return Failure::input(error),
    };
    let bias = if model.algorithm() == Algorithm::Fill {
        "Giving up here favours quick draws, but under Fill's algorithm those have the same law as the rest."
    } else {
        "Giving up here, or trying another seed, favours quick draws and so biases the sample."
    };
    Failure::Budget(
        match model.explain(error, remainder.destination.draws > 0) {
            (cause, true) => format!(
                "{cause}\n{bias}\n{}",
                remainder.how_to_resume(Some(larger_budget))
            ),
            (cause, false) => format!("{cause}\n{bias}"),
        },
    )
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
    if !destination::has_extension(path, "svg") {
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
