//! The functions of both packages: each reads its options, and gives the work to do.

use std::io::{Cursor, Read};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use bavart_io::{Answer, Notice, Posterior, Race, ReportOptions, Results, Run, RunError};

use crate::arguments::{Arguments, pass_on, required};
use crate::convert::{Convert, Kernel, Refusal, expected};
use crate::fault::Fault;
use crate::options;
use crate::replies::{self, Pages};
use crate::source::Source;
use crate::value::{Fit, Value};
use crate::wording::Language;

/// The functions that users call, by their names in Python.
pub const FUNCTIONS: &[&str] = &[
    "read",
    "fit",
    "load",
    "resume",
    "backtest",
    "forecast",
    "nowcast",
    "irf",
    "fevd",
    "shocks",
    "decompose",
    "importance",
    "volatility",
    "nonlinearity",
    "diagnose",
    "draws",
    "trees",
    "report",
    "sample",
    "save",
];

type Reply = Result<Value, Fault>;
type Work = Box<dyn FnOnce(&Context<'_>) -> Reply>;
type Question = Box<dyn FnOnce(&Posterior, Language) -> Reply>;

struct Context<'a> {
    run: Run,
    announce: &'a dyn Fn(&Notice),
    fit: Option<Fit>,
    language: Language,
}

/// The names of a function's options.
pub fn option_names(function: &str) -> Vec<&'static str> {
    let mut arguments = Arguments::default();
    let planned = plan(function, &mut arguments, &mut Run::default());
    planned.map_or(Vec::new(), |_| arguments.known)
}

/// Does the work of `function`, on the `fit` if it is a question.
pub(crate) fn call(
    (language, function): (Language, &str),
    fit: Option<Fit>,
    mut arguments: Arguments,
    mut run: Run,
    announce: &dyn Fn(&Notice),
) -> Reply {
    if let Some(fit) = &fit {
        (run.threads, run.portable) = (fit.threads, fit.portable);
    }
    let work = plan(function, &mut arguments, &mut run)?;
    arguments.finish()?;
    work(&Context {
        run,
        announce,
        fit,
        language,
    })
}

fn plan(function: &str, arguments: &mut Arguments, run: &mut Run) -> Result<Work, Fault> {
    if !matches!(function, "read" | "sample" | "save") {
        pass_on!(arguments => run; threads);
        if let Some(kernel) = arguments.get::<Kernel>("kernel")? {
            run.portable = kernel == Kernel::Portable;
        }
    }
    match function {
        "read" => read(arguments),
        "fit" => fit(arguments, run),
        "resume" => resume(arguments, run),
        "backtest" => backtest(arguments),
        "load" => {
            let path: Option<PathBuf> = arguments.get("path")?;
            fitted(|run| Ok(Posterior::open(required("path", path)?, run)?))
        }
        "from_bytes" => {
            let bytes = arguments.get("bytes")?.map(|Bytes(b)| Cursor::new(b));
            fitted(|run| {
                Ok(Posterior::from_reader(
                    "the fit",
                    required("bytes", bytes)?,
                    run,
                )?)
            })
        }
        "options" => {
            let all = FUNCTIONS.iter().map(|&function| {
                let names = option_names(function).into_iter();
                let names = names.map(|name| name.to_owned().into());
                (function.to_owned(), Value::List(names.collect()))
            });
            Ok(Box::new(|_| Ok(Value::Map(all.collect()))))
        }
        _ => {
            let question = question(function, arguments)?;
            Ok(Box::new(|context| {
                let fit = required("fit", context.fit.as_ref())?;
                let mut posterior = await_turn(fit, &context.run)?;
                posterior.set_run(&context.run);
                question(&posterior, context.language)
            }))
        }
    }
}

/// Waits for another thread's question, in a way that an interrupt can end.
fn await_turn<'a>(fit: &'a Fit, run: &Run) -> Result<MutexGuard<'a, Posterior>, Fault> {
    while !run.cancel.is_cancelled() {
        match fit.posterior.try_lock() {
            Ok(posterior) => return Ok(posterior),
            Err(TryLockError::Poisoned(poisoned)) => return Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    Err(Fault::Usage("interrupted".into()))
}

struct Bytes(Vec<u8>);

impl Convert for Bytes {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            Value::Bytes(bytes) => Ok(Self(bytes.clone())),
            _ => expected("the bytes of a model file", value),
        }
    }
}

fn fitted(make: impl FnOnce(&Run) -> Result<Posterior, Fault> + 'static) -> Result<Work, Fault> {
    Ok(Box::new(|Context { run, .. }| {
        Ok(Value::Fit(Fit {
            posterior: Arc::new(Mutex::new(make(run)?)),
            threads: run.threads,
            portable: run.portable,
        }))
    }))
}

fn read(arguments: &mut Arguments) -> Result<Work, Fault> {
    let data: Option<Source> = arguments.get("data")?;
    let selection = options::selection(arguments)?;
    let reading = options::reading(arguments, &selection)?;
    Ok(Box::new(move |context| {
        let whole = required("data", data)?.read("data", &reading)?;
        // These come first, as they may explain an error in the selection.
        whole.notes().iter().for_each(context.announce);
        let table = whole.select(&selection)?;
        let later = table.notes().iter().skip(whole.notes().len());
        later.for_each(context.announce);
        Ok((&Results::from(&table)).into())
    }))
}

fn fit(arguments: &mut Arguments, run: &mut Run) -> Result<Work, Fault> {
    let data: Option<Source> = arguments.get("data")?;
    let options = options::fit(arguments)?;
    let reading = options::reading(arguments, &options.selection)?;
    let output: Option<PathBuf> = arguments.get("output")?;
    pass_on!(arguments => run; checkpoint, keep);
    fitted(move |run| {
        let data = required("data", data)?;
        let table = data.read("data", &reading)?;
        let Some(path) = output else {
            return Ok(Posterior::fit(&table, &options, run)?);
        };
        data.require_spared(&path)?;
        Ok(Posterior::fit_to_file(&table, &options, path, run)?)
    })
}

fn resume(arguments: &mut Arguments, run: &mut Run) -> Result<Work, Fault> {
    let path: Option<PathBuf> = arguments.get("path")?;
    let output: Option<PathBuf> = arguments.get("output")?;
    let options = options::resuming(arguments)?;
    pass_on!(arguments => run; checkpoint);
    fitted(move |run| {
        let path = required("path", path)?;
        let output = output.as_ref().unwrap_or(&path);
        Ok(Posterior::resume(&path, &options, output, run)?)
    })
}

fn backtest(arguments: &mut Arguments) -> Result<Work, Fault> {
    let data: Option<Source> = arguments.get("data")?;
    let options = options::backtest(arguments)?;
    let fit = options::fit(arguments)?;
    let reading = options::reading(arguments, &fit.selection)?;
    let shard: Option<[usize; 2]> = arguments.get("shard")?;
    let page: Option<PathBuf> = arguments.get("report")?;
    let plots: Option<PathBuf> = arguments.get("svg")?;
    Ok(Box::new(move |Context { run, .. }| {
        let data = required("data", data)?;
        required("first", options.first.chars().next())?;
        let table = data.read("data", &reading)?;
        if let Some(shard) = shard {
            if page.is_some() || plots.is_some() {
                let why = "gives no results to draw: leave out `report` and `svg`";
                return Err(Fault::Option("shard", why.into()));
            }
            Race::run_shard(&table, &fit, &options, shard.into(), run)?;
            return Ok(Value::Null);
        }
        page.iter().try_for_each(|page| data.require_spared(page))?;
        let pages = Pages::new(page.as_deref(), plots)?;
        let race = Race::run(&table, &fit, &options, run)?;
        let report = race.report()?;
        Ok(Value::record([
            ("summary", (&race.summary()).into()),
            ("origins", (&race.by_origin()).into()),
            ("report", pages.deliver(report.html(), report.plots())?),
        ]))
    }))
}

/// A question that has no options.
fn plain(ask: fn(&Posterior) -> Result<Answer, RunError>) -> Result<Question, Fault> {
    Ok(Box::new(move |posterior, _| Ok((&*ask(posterior)?).into())))
}

/// A question whose options `read` changes from their defaults.
fn with<T: Default + 'static>(
    arguments: &mut Arguments,
    read: fn(&mut Arguments, &mut T) -> Result<(), Fault>,
    ask: fn(&Posterior, &T) -> Result<Answer, RunError>,
) -> Result<Question, Fault> {
    let mut options = T::default();
    read(arguments, &mut options)?;
    Ok(Box::new(move |posterior, _| {
        Ok((&*ask(posterior, &options)?).into())
    }))
}

fn question(name: &str, arguments: &mut Arguments) -> Result<Question, Fault> {
    match name {
        "forecast" => with(arguments, options::forecast, Posterior::forecast),
        "nowcast" => with(arguments, options::nowcast, Posterior::nowcast),
        "irf" => with(arguments, options::irf, Posterior::irf),
        "fevd" => with(arguments, options::fevd, Posterior::fevd),
        "shocks" => with(arguments, options::shocks, Posterior::shocks),
        "decompose" => with(arguments, options::decompose, Posterior::decompose),
        "importance" => plain(Posterior::importance),
        "volatility" => plain(Posterior::volatility),
        "nonlinearity" => plain(Posterior::nonlinearity),
        "draws" => plain(Posterior::draws),
        "diagnose" => match arguments.get("acceptance")? {
            Some(true) => plain(Posterior::acceptance),
            _ => plain(Posterior::diagnose),
        },
        "trees" => {
            let count = arguments.get("count")?.unwrap_or(1);
            Ok(Box::new(move |posterior, _| {
                let json = serde_json::to_string(&*posterior.trees(count)?);
                Ok(json.map_err(internal)?.into())
            }))
        }
        "report" => report(arguments),
        "forecast_of_report" => with(arguments, options::report, forecast_of_report),
        "sample" => {
            let levels = arguments.get("levels")?.unwrap_or_default();
            Ok(Box::new(move |posterior, _| {
                Ok((&replies::sample(posterior.specification().sample(), levels)).into())
            }))
        }
        "save" => {
            let path: Option<PathBuf> = arguments.get("path")?;
            Ok(Box::new(|posterior, _| {
                posterior.save(required("path", path)?)?;
                Ok(Value::Null)
            }))
        }
        "to_bytes" => Ok(Box::new(|posterior, _| {
            let mut bytes = Vec::new();
            (posterior.to_reader()?.read_to_end(&mut bytes)).map_err(internal)?;
            Ok(Value::Bytes(bytes))
        })),
        "describe" => Ok(Box::new(replies::describe)),
        _ => Err(internal(format!("there is no function {name}"))),
    }
}

fn internal(error: impl ToString) -> Fault {
    Fault::Internal(error.to_string())
}

/// The forecast that a report draws, with its notices and none about the rest of the report.
fn forecast_of_report(posterior: &Posterior, report: &ReportOptions) -> Result<Answer, RunError> {
    let mut options = report.forecast.clone();
    if !options.conditions.driven_by.is_empty() {
        options.identification = report.irf.identification.clone();
    }
    posterior.forecast(&options)
}

fn report(arguments: &mut Arguments) -> Result<Question, Fault> {
    let mut options = Default::default();
    options::report(arguments, &mut options)?;
    let page: Option<PathBuf> = arguments.get("output")?;
    let plots = arguments.get("svg")?;
    Ok(Box::new(move |posterior, _| {
        let pages = Pages::new(page.as_deref(), plots)?;
        let report = posterior.report(&options)?;
        pages.deliver(report.html(), report.plots())
    }))
}
