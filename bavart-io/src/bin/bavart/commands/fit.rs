//! `bavart fit`: fit and save, with checkpoints.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use bavart_core::{Chain, Model};
use bavart_io::{DrawSpool, ModelFile, ModelWriter, Specification};
use bavart_std::Outcome;

use crate::failure::Failure;
use crate::machine::stop_on_interrupt;
use crate::output::{self, destination};
use crate::posterior::{FitArgs, Posterior};

/// Chains take turns of at most this long, so that an interrupted fit has draws in all of them.
const TURN: Duration = Duration::from_millis(500);
/// Checkpoints are spaced so as to take at most one part in this many of the time.
const CHECKPOINT_SHARE: u32 = 10;

const EXAMPLES: &str = "\
Examples:
  bavart fit @us_yields --transform diff --model hybrid -o yields.bavart
  bavart fit --resume yields.bavart
  bavart fit --resume yields.bavart --draws 2000

Ctrl-C saves what is done. A resumed fit has the same draws as an unbroken one.";

/// Fit a model and save it, or go on with a saved one
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Data files (- for standard input; @us_macro and @us_yields are built in)
    #[arg(value_name = "FILE", required_unless_present = "resume")]
    files: Vec<PathBuf>,
    /// Where to save the model [default: the resumed file]
    #[arg(short, long, value_name = "MODEL", required_unless_present = "resume")]
    output: Option<PathBuf>,
    /// Complete a saved fit, or extend it to --draws
    #[arg(long, value_name = "MODEL", conflicts_with = "files")]
    resume: Option<PathBuf>,
    /// Seconds between checkpoints
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    checkpoint: u32,
    #[command(flatten)]
    fit: FitArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let path = args
        .output
        .as_ref()
        .or(args.resume.as_ref())
        .ok_or(Failure::Usage("give -o MODEL".into()))?;
    let destination = destination(path, &args.files)?;
    let saved = args.resume.as_ref().map(ModelFile::open).transpose()?;
    let fit = match &saved {
        Some(file) => extended(file, &args.fit)?,
        None => args.fit.specification(&args.files)?,
    };
    let model = fit.model()?.with_kernel(args.fit.machine.kernel());
    let writer = ModelWriter::new(destination, &fit);
    let mut chains = start(&fit, &model, &writer, saved)?;
    if sample(args, &fit, &writer, &mut chains)? == Outcome::Cancelled {
        return Err(Failure::Run(format!(
            "interrupted. What was done is saved: `bavart fit --resume {}` goes on from here",
            path.display()
        )));
    }
    drop(chains);
    let (_, verdict) = Posterior::saved(ModelFile::open(path)?, path, &args.fit.machine)?
        .map_with_verdict(|_, _| Ok(()))?;
    let quality = if verdict.is_good {
        verdict.reason.as_str()
    } else {
        ""
    };
    let summary = format!(
        "saved {} x {} draws to {}. {quality}",
        fit.chains(),
        fit.schedule().draws(),
        path.display()
    );
    output::note(summary.trim_end());
    Ok(())
}

fn extended(file: &ModelFile, args: &FitArgs) -> Result<Specification, Failure> {
    let saved = file.specification();
    args.require_agreement(saved, true)?;
    let fit = saved.with_draws(args.model.draws.unwrap_or(saved.schedule().draws()))?;
    for state in file.states() {
        if state?.steps() > fit.schedule().steps() {
            let kept = file.kept().max().unwrap_or(0);
            return Err(Failure::Usage(format!(
                "the saved fit has {kept} draws per chain already: --draws can only extend it"
            )));
        }
    }
    Ok(fit)
}

fn start<'a>(
    fit: &Specification,
    model: &'a Model,
    writer: &ModelWriter<'_>,
    saved: Option<ModelFile>,
) -> Result<Vec<(Chain<'a>, DrawSpool)>, Failure> {
    let Some(file) = saved else {
        return (0..fit.chains())
            .map(|chain| Ok((model.chain(fit.stream(chain))?, writer.spool()?)))
            .collect();
    };
    let mut chains = Vec::new();
    for (chain, state) in file.states().enumerate() {
        let mut spool = writer.spool()?;
        file.draws(chain).try_for_each(|draw| spool.push(&draw?))?;
        chains.push((model.resume(&state?)?, spool));
    }
    Ok(chains)
}

/// Runs the chains, and saves them at each checkpoint and at the end.
fn sample(
    args: &Args,
    fit: &Specification,
    writer: &ModelWriter<'_>,
    chains: &mut [(Chain<'_>, DrawSpool)],
) -> Result<Outcome, Failure> {
    let remaining = chains
        .iter()
        .map(|(chain, _)| fit.schedule().steps() - chain.steps())
        .sum();
    let (runner, _bar) = args.fit.machine.runner("Fitting", remaining)?;
    stop_on_interrupt(&runner);
    let interval = Duration::from_secs(args.checkpoint.into());
    let mut due = Instant::now() + interval;
    loop {
        let outcome = runner.run_for(TURN, chains, fit.schedule(), |spool, _, draw| {
            spool.push(draw).map_err(Failure::from)
        })?;
        let began = Instant::now();
        if outcome != Outcome::Paused || began >= due {
            let states = chains
                .iter_mut()
                .map(|(chain, spool)| Ok((chain.state()?, spool)));
            writer.save(&mut states.collect::<Result<Vec<_>, Failure>>()?)?;
            due = Instant::now() + interval.max(began.elapsed() * CHECKPOINT_SHARE);
        }
        if outcome != Outcome::Paused {
            return Ok(outcome);
        }
    }
}
