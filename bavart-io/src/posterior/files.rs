//! A posterior on file: fitting to one, opening, resuming and saving.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use super::answer::Notices;
use super::fit::Posterior;
use super::options::FitOptions;
use super::run::Run;
use super::sampling::{Draws, Target};
use crate::message::{action, option};
use crate::notice::Topic;
use crate::run_error::{RunError, run_error};
use crate::store::{Destination, ModelFile};
use crate::table::Table;

impl Posterior {
    /// Fits the model straight into a model file, with checkpoints. If the run is cancelled, what
    /// was done is saved, and [`resume`](Self::resume) goes on from there.
    pub fn fit_to_file(
        table: &Table,
        options: &FitOptions,
        path: impl AsRef<Path>,
        run: &Run,
    ) -> Result<Self, RunError> {
        let destination = Destination::new(&path)?;
        let posterior = Self::plan(table, options, run)?;
        posterior.sample(Target::Model(&destination, path.as_ref()), None)?;
        Ok(posterior)
    }

    /// Opens a model file. Its draws stay on the disk. Of an unfinished fit it gives, with a
    /// warning, the draws that all chains have reached.
    pub fn open(path: impl AsRef<Path>, run: &Run) -> Result<Self, RunError> {
        Self::open_as(path, &FitOptions::default(), run)
    }

    /// As [`open`](Self::open), but fails if one of the `options` contradicts the saved fit.
    pub fn open_as(
        path: impl AsRef<Path>,
        options: &FitOptions,
        run: &Run,
    ) -> Result<Self, RunError> {
        Self::of_file(ModelFile::open(&path)?, path.as_ref(), options, run)
    }

    /// As [`open`](Self::open), for the bytes that [`to_reader`](Self::to_reader) gives. The
    /// `name` is for messages.
    pub fn from_reader(
        name: &str,
        source: impl Read + Seek + Send + 'static,
        run: &Run,
    ) -> Result<Self, RunError> {
        let file = ModelFile::from_reader(name, source)?;
        Self::of_file(file, name.as_ref(), &FitOptions::default(), run)
    }

    fn of_file(
        file: ModelFile,
        path: &Path,
        options: &FitOptions,
        run: &Run,
    ) -> Result<Self, RunError> {
        let name = path.display();
        let (saved, mut notices) = (file.specification(), Notices::new(run));
        if options.lifts_budget() {
            return Err(run_error!(
                Usage,
                "a question leaves a saved model as it is: to lengthen its chains, add {} to {}",
                option("until_converged"),
                action("resume", &name)
            ));
        }
        options.require_agreement(saved, false)?;
        if let Some(note) = saved.sample().note_on_months() {
            notices.note(Topic::Interpretation, note);
        }
        let (kept, planned) = (file.kept().min().unwrap_or(0), saved.schedule().draws());
        let unfinished = format!(
            "{name} is unfinished, with {kept} of {planned} draws per chain: {} completes it",
            action("resume", &name)
        );
        if kept == 0 {
            return Err(run_error!(File, "{unfinished}"));
        } else if kept < planned {
            notices.warn(Topic::Unfinished, unfinished);
        }
        let fit = saved.with_draws(kept)?;
        let posterior = Self::new(fit.clone(), run, notices.list)?;
        posterior
            .draws
            .get_or_init(|| (fit, Draws::File(Box::new(file))));
        Ok(posterior)
    }

    /// Completes the fit saved at `from`, or extends it to `options.draws` or until it converges,
    /// and saves it at `to`, which may be the same path. It gets the draws of an unbroken fit.
    pub fn resume(
        from: impl AsRef<Path>,
        options: &FitOptions,
        to: impl AsRef<Path>,
        run: &Run,
    ) -> Result<Self, RunError> {
        let (destination, file) = (Destination::new(&to)?, ModelFile::open(from)?);
        let saved = file.specification();
        options.require_agreement(saved, true)?;
        let fit = saved.with_draws(options.draws.unwrap_or(saved.schedule().draws()))?;
        for state in file.states() {
            if state?.steps() > fit.schedule().steps() {
                return Err(run_error!(
                    Usage,
                    "the saved fit has {} draws per chain already: {} can only extend it",
                    file.kept().max().unwrap_or(0),
                    option("draws")
                ));
            }
        }
        let posterior = Self::new(options.with_goal(fit, false)?, run, Vec::new())?;
        posterior.sample(
            Target::Model(&destination, to.as_ref()),
            Some(Draws::File(Box::new(file))),
        )?;
        Ok(posterior)
    }

    /// Writes a model file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), RunError> {
        let destination = Destination::new(path)?;
        let (fit, draws) = self.kept()?;
        draws.save(fit, destination)
    }

    /// The bytes of a model file, to send elsewhere. They wait in a temporary file.
    pub fn to_reader(&self) -> Result<impl Read + Seek + Send + use<>, RunError> {
        let (file, _name) = Destination::scratch()?;
        self.save(file.path())?;
        File::open(file.path()).map_err(|error| {
            run_error!(File, "{} cannot be read: {error}", file.path().display()).caused_by(error)
        })
    }
}
