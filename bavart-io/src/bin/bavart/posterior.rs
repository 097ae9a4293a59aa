//! A command's SOURCE: draws that are made on the fly or read from a saved model, never all kept.

use std::path::PathBuf;

use bavart_core::{Draw, Error, Fitted, Model, Stream};
use bavart_io::{ModelFile, ModelName, Specification};

use crate::analysis::verdict::Verdict;
use crate::failure::Failure;
use crate::input::InputArgs;
use crate::machine::MachineArgs;
use crate::model_args::{MODEL, ModelArgs};
use crate::output;

const DEFAULT_CHAINS: usize = 4;
/// The most numbers that one analysis may hold over all its draws: 2 GiB.
const MOST_NUMBERS: usize = 1 << 28;

#[derive(Debug, clap::Args)]
pub struct FitArgs {
    #[command(flatten)]
    input: InputArgs,
    /// bavart, hybrid, minnesota, tvp, ivar, stvar or tvar; with the prefix ns-, on Nelson-Siegel
    /// factors [default: bavart]
    #[arg(long = "model", value_name = "NAME", help_heading = MODEL)]
    name: Option<ModelName>,
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub machine: MachineArgs,
}

impl FitArgs {
    pub fn specification(&self, files: &[PathBuf]) -> Result<Specification, Failure> {
        let name = self.name.unwrap_or_default();
        self.model.note_unused(&[name]);
        self.model
            .specification(name, read_sample(&self.input, files)?, DEFAULT_CHAINS)
    }

    /// Fails if a flag contradicts a saved model. With `may_extend`, --draws is free.
    pub fn require_agreement(
        &self,
        saved: &Specification,
        may_extend: bool,
    ) -> Result<(), Failure> {
        if self.input.any_given() {
            return Err(Failure::Usage(
                "a saved model holds its own data: leave out the flags that choose or read data"
                    .into(),
            ));
        }
        self.model.require_agreement(self.name, saved, may_extend)
    }
}

pub fn read_sample(input: &InputArgs, files: &[PathBuf]) -> Result<bavart_io::Sample, Failure> {
    match files.iter().find(|file| ModelFile::is_at(file)) {
        Some(model) => Err(Failure::Usage(format!(
            "{} is a saved model, where a data file is needed",
            model.display()
        ))),
        None => input.sample(files),
    }
}

#[derive(Debug, clap::Args)]
pub struct SourceArgs {
    /// Data files to fit (- for standard input; @us_macro and @us_yields are built in), or one
    /// saved model
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    fit: FitArgs,
}

impl SourceArgs {
    /// Reads the source. Nothing is fitted yet, so the command can check its own flags first.
    pub fn open(&self) -> Result<Posterior<'_>, Failure> {
        match self.sources.as_slice() {
            [path] if ModelFile::is_at(path) => {
                let file = ModelFile::open(path)?;
                self.fit.require_agreement(file.specification(), false)?;
                Posterior::saved(file, path, &self.fit.machine)
            }
            files => Posterior::new(self.fit.specification(files)?, None, &self.fit.machine),
        }
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.sources
    }

    pub fn input(&self) -> &InputArgs {
        &self.fit.input
    }
}

/// A draw's place among all the draws.
#[derive(Clone, Copy, Debug)]
pub struct Position<'a> {
    fit: &'a Specification,
    pub chain: usize,
    pub number: usize,
}

impl Position<'_> {
    /// The random numbers for simulating from this draw.
    pub fn stream(self) -> Stream {
        self.fit.stream(self.chain).child(self.number as u64)
    }

    /// Whether this is one of `count` draws spread evenly over all, the last among them.
    pub fn is_among(self, count: usize) -> bool {
        let draws = self.fit.schedule().draws() as u128;
        let (rank, total) = (
            self.chain as u128 * draws + self.number as u128 + 1,
            self.fit.chains() as u128 * draws,
        );
        rank * count as u128 % total < count as u128
    }
}

#[derive(Debug)]
pub struct Posterior<'a> {
    pub fit: Specification,
    pub model: Model,
    file: Option<ModelFile>,
    machine: &'a MachineArgs,
}

impl<'a> Posterior<'a> {
    fn new(
        fit: Specification,
        file: Option<ModelFile>,
        machine: &'a MachineArgs,
    ) -> Result<Self, Failure> {
        let model = fit.model()?.with_kernel(machine.kernel());
        let posterior = Self {
            fit,
            model,
            file,
            machine,
        };
        posterior.require_room(posterior.draws(), posterior.fit.sample().names().len() + 16)?;
        Ok(posterior)
    }

    /// Of an interrupted fit, the draws that all its chains have reached.
    pub fn saved(
        file: ModelFile,
        path: &std::path::Path,
        machine: &'a MachineArgs,
    ) -> Result<Self, Failure> {
        let (kept, planned) = (
            file.kept().min().unwrap_or(0),
            file.specification().schedule().draws(),
        );
        let unfinished = format!(
            "{0} is unfinished, with {kept} of {planned} draws per chain: `bavart fit --resume {0}` completes it",
            path.display()
        );
        if kept == 0 {
            return Err(Failure::Run(unfinished));
        } else if kept < planned {
            output::warning(unfinished);
        }
        Self::new(file.specification().with_draws(kept)?, Some(file), machine)
    }

    /// The number of draws in all chains.
    pub fn draws(&self) -> usize {
        self.fit
            .chains()
            .saturating_mul(self.fit.schedule().draws())
    }

    /// Refuses to hold `each` numbers for each of `count` draws or paths, if that is past the limit.
    pub fn require_room(&self, count: usize, each: usize) -> Result<(), Failure> {
        if count.saturating_mul(each) <= MOST_NUMBERS {
            return Ok(());
        }
        Err(Failure::Run(format!(
            "{count} draws or paths of {each} numbers each are past the limit of 2 GiB: ask for fewer (--thin lengthens a chain without keeping more), or a shorter horizon"
        )))
    }

    /// Applies `measure` to every draw, and gives the results chain after chain. Warns if the
    /// chains have not converged.
    pub fn map<T: Send>(
        &self,
        measure: impl Fn(Position<'_>, &mut Fitted<'_>) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Failure> {
        self.map_with_verdict(measure).map(|(results, _)| results)
    }

    pub fn map_with_verdict<T: Send>(
        &self,
        measure: impl Fn(Position<'_>, &mut Fitted<'_>) -> Result<T, Error> + Sync,
    ) -> Result<(Vec<T>, Verdict), Failure> {
        self.map_quietly(measure)
            .inspect(|(_, verdict)| verdict.warn())
    }

    /// For a first pass, which leaves the warning to the second.
    pub fn map_quietly<T: Send>(
        &self,
        measure: impl Fn(Position<'_>, &mut Fitted<'_>) -> Result<T, Error> + Sync,
    ) -> Result<(Vec<T>, Verdict), Failure> {
        let keep = |(chain, kept): &mut (usize, Vec<(Vec<f64>, T)>), number: usize, draw: &Draw| {
            let mut fitted = self.model.fitted(draw)?;
            kept.push((
                fitted.next_mean()?,
                measure(
                    Position {
                        fit: &self.fit,
                        chain: *chain,
                        number,
                    },
                    &mut fitted,
                )?,
            ));
            Ok(())
        };
        let sinks = (0..self.fit.chains())
            .map(|chain| (chain, Vec::new()))
            .collect();
        let sinks = match &self.file {
            Some(file) => self.read(file, sinks, keep)?,
            None => self.sample(sinks, keep)?,
        };
        let (next_means, results): (Vec<_>, Vec<_>) =
            sinks.into_iter().flat_map(|(_, kept)| kept).unzip();
        Ok((results, Verdict::new(&self.fit, &next_means)?))
    }

    fn sample<S: Send>(
        &self,
        sinks: Vec<S>,
        keep: impl Fn(&mut S, usize, &Draw) -> Result<(), Error> + Sync,
    ) -> Result<Vec<S>, Failure> {
        let (runner, _bar) = self.machine.runner(
            "Fitting",
            self.fit.schedule().steps() * self.fit.chains() as u64,
        )?;
        let chains = sinks
            .into_iter()
            .enumerate()
            .map(|(chain, sink)| Ok((self.model.chain(self.fit.stream(chain))?, sink)));
        let mut chains = chains.collect::<Result<Vec<_>, Error>>()?;
        runner
            .run(&mut chains, self.fit.schedule(), keep)
            .map_err(|error| self.fit.explain(error))?;
        Ok(chains.into_iter().map(|(_, sink)| sink).collect())
    }

    fn read<S: Send>(
        &self,
        file: &ModelFile,
        sinks: Vec<S>,
        keep: impl Fn(&mut S, usize, &Draw) -> Result<(), Error> + Sync,
    ) -> Result<Vec<S>, Failure> {
        let (runner, bar) = self.machine.runner("Reading", self.draws() as u64)?;
        let mut chains: Vec<_> = sinks.into_iter().enumerate().collect();
        runner.for_each(&mut chains, |(chain, sink)| {
            for (number, draw) in file
                .draws(*chain)
                .take(self.fit.schedule().draws())
                .enumerate()
            {
                keep(sink, number, &draw?).map_err(|error| self.fit.explain(error))?;
                bar.inc(1);
            }
            Ok::<_, Failure>(())
        })?;
        Ok(chains.into_iter().map(|(_, sink)| sink).collect())
    }
}
