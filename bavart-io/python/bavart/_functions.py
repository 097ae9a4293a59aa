"""The functions that start from data or from a file."""

from typing import TYPE_CHECKING, Unpack, cast

from ._call import call
from ._fit import Fit
from ._options import BacktestOptions, Date, FitOptions, Path, Reading, ResumeOptions, Running, Table
from ._reports import Backtest, Report, check_page
from ._signature import keywords

if TYPE_CHECKING:
    from pandas import DataFrame


@keywords
def read(data: Table, **options: Unpack[Reading]) -> "DataFrame":
    """The `data` as `fit` understands them: a column of dates and then the series, oldest row first."""
    return cast("DataFrame", call("read", None, {**options, "data": data}))


@keywords
def fit(data: Table, **options: Unpack[FitOptions]) -> Fit:
    """Fits a model. An option that is left out, or None, has the command's default.

    Parameters
    ----------
    data
        A pandas or polars frame, an array with a row per period, a dict of columns, or a path; or a
        list of frames and paths, which are joined on their dates. The dates may be in the index or
        in a column. "@us_macro", "@us_yields" and "@us_gdp" are built in.
    """
    return Fit(call("fit", None, {**options, "data": data}))


@keywords
def load(path: Path, **options: Unpack[Running]) -> Fit:
    """Opens a model file from `Fit.save`, the command or the R package. Its draws stay on the disk."""
    return Fit(call("load", None, {**options, "path": path}))


@keywords
def resume(path: Path, **options: Unpack[ResumeOptions]) -> Fit:
    """Completes or extends the fit in a model file, in place or into `output`, with an unbroken fit's draws."""
    return Fit(call("resume", None, {**options, "path": path}))


@keywords
def backtest(data: Table, first: Date, **options: Unpack[BacktestOptions]) -> Backtest:
    """Compares models' forecasts out of sample, refitting each at every origin.

    Parameters
    ----------
    data
        As for `fit`.
    first
        The first one-step target.
    """
    check_page(options.get("report"))
    reply = call("backtest", None, {**options, "data": data, "first": first})
    # A shard has no scores. To say so in the type would burden every other caller.
    return cast(Backtest, reply and Backtest(reply["summary"], reply["origins"], Report(reply["report"])))
