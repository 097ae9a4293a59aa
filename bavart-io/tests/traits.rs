//! Compiles only if the public types of `bavart-std` and `bavart-io` can be shared by threads.

use bavart_io::{report::*, *};
use bavart_std::*;

fn shareable<T: std::fmt::Debug + Send + Sync>() {}

fn error<T: core::error::Error + Send + Sync + 'static>() {}

const _: fn() = || {
    shareable::<(Cancel, Outcome, Runner)>();
    shareable::<(Date, DateOrder, Frequency, DecimalMark, Layout, ReadOptions)>();
    shareable::<(Aggregate, Table, Sample, Selection, Transform, Transforms)>();
    shareable::<(ModelName, Specification, Cell, Format, Results)>();
    shareable::<(
        Destination,
        DrawSpool,
        ModelFile,
        ModelWriter,
        WorkDirectory,
    )>();
    shareable::<(BacktestReport, CumulativeScores, RelativeScore, ScoreTable)>();
    shareable::<(Diagnostic, Fan, FitReport, Response, SeriesSummary, Trace)>();
    shareable::<(Verdict, Volatility, Preamble, Period, Plot)>();
    shareable::<(DataErrorKind, StoreErrorKind)>();
    shareable::<(Posterior, Answer, Run, Race, Notice, Assessment)>();
    shareable::<(FitOptions, ForecastOptions, IrfOptions, ReportOptions)>();
    shareable::<(NowcastOptions, FevdOptions, ShocksOptions, DecomposeOptions)>();
    shareable::<(BacktestOptions, MethodOptions, ResponseMethod, Mixed)>();
    shareable::<(IdentificationOptions, NamedShock, Narrative)>();
    shareable::<(ScenarioOptions, Given, Relation, ScenarioFan, Decomposition)>();
    shareable::<(Keep, Activity, Progress, Topic, RunErrorKind)>();
    shareable::<(Message, Reference<'_>, TreeExport<'_>)>();
    error::<RunError>();
    error::<ThreadError>();
    error::<DataError>();
    error::<FitError>();
    error::<StoreError>();
    error::<ReportError>();
};
