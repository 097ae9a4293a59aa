"""A fitted model, and the questions that it answers."""

import html
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack, cast

from ._call import call
from ._errors import UsageError
from ._native import Model
from ._options import (
    DecomposeOptions,
    FevdOptions,
    ForecastOptions,
    IrfOptions,
    Levels,
    Names,
    NowcastOptions,
    Path,
    ReportOptions,
    Running,
    ShocksOptions,
)
from ._reports import Plot, Report, check_page
from ._signature import keywords

if TYPE_CHECKING:
    from pandas import DataFrame

# How the names of the report's plots begin.
FIGURES_OF_FORECASTS = ("forecasts", "scenario")
FIGURES_OF_SHOCKS = ("responses", "decomposition")
FIGURES = (*FIGURES_OF_FORECASTS, *FIGURES_OF_SHOCKS, "volatility", "tree-share", "split-counts", "traces")


class Fit:
    """A model with its data and its draws, as `fit`, `load` and `resume` give it. It can be pickled.

    Each question gives a pandas frame with the columns of the command of the same name.
    """

    __module__ = "bavart"

    def __init__(self, model: Model) -> None:
        self._model = model

    def _table(self, question: str, options: Mapping[str, object], **more: object) -> "DataFrame":
        return cast("DataFrame", call(question, self._model, {**options, **more}))

    @keywords
    def forecast(self, horizon: int | None = None, **options: Unpack[ForecastOptions]) -> "DataFrame":
        """The predictive distribution up to `horizon` periods ahead: its mean, deviation and quantiles."""
        return self._table("forecast", options, horizon=horizon)

    @keywords
    def nowcast(self, **options: Unpack[NowcastOptions]) -> "DataFrame":
        """The posterior of every missing cell and of the current quarter, for a fit with `fill` or `mixed`."""
        return self._table("nowcast", options)

    @keywords
    def irf(self, shock: Names, horizon: int | None = None, **options: Unpack[IrfOptions]) -> "DataFrame":
        """The responses to a `shock`, from the impact at 0 to `horizon`.

        A shock is a series' name, a name from `restrict`, a list of them, or "all".
        """
        return self._table("irf", options, shock=shock, horizon=horizon)

    @keywords
    def fevd(
        self, horizon: int | None = None, *, shock: Names | None = None, **options: Unpack[FevdOptions]
    ) -> "DataFrame":
        """Each shock's share in each series' forecast error variance, from the impact at 1 to `horizon`.

        `shock` singles out some of the identified shocks.
        """
        return self._table("fevd", options, horizon=horizon, shock=shock)

    @keywords
    def shocks(self, shock: Names | None = None, **options: Unpack[ShocksOptions]) -> "DataFrame":
        """The identified shocks over time: all of them, or those named in `shock`."""
        return self._table("shocks", options, shock=shock)

    @keywords
    def decompose(self, shock: Names | None = None, **options: Unpack[DecomposeOptions]) -> "DataFrame":
        """Each series' history, split among the shocks: all of them, or those named in `shock`."""
        return self._table("decompose", options, shock=shock)

    @keywords
    def importance(self, **options: Unpack[Running]) -> "DataFrame":
        """How often each equation's trees split on each predictor."""
        return self._table("importance", options)

    @keywords
    def volatility(self, **options: Unpack[Running]) -> "DataFrame":
        """Each shock's standard deviation over time."""
        return self._table("volatility", options)

    @keywords
    def nonlinearity(self, **options: Unpack[Running]) -> "DataFrame":
        """How much of each conditional mean's variation the hybrid's trees carry."""
        return self._table("nonlinearity", options)

    @keywords
    def diagnose(self, *, acceptance: bool | None = None, **options: Unpack[Running]) -> "DataFrame":
        """R-hat and effective draws or, with `acceptance`, how often each tree move is accepted."""
        return self._table("diagnose", options, acceptance=acceptance)

    @keywords
    def draws(self, **options: Unpack[Running]) -> "DataFrame":
        """A row for each draw of the quantities that `diagnose` lists."""
        return self._table("draws", options)

    def to_xarray(self) -> Any:
        """The same draws for ArviZ, as an `xarray.Dataset` by chain and draw. It needs xarray."""
        draws = self.draws().drop(columns=".draw").set_index([".chain", ".iteration"])
        return draws.rename_axis(["chain", "draw"]).to_xarray()

    @keywords
    def trees(self, count: int | None = None, **options: Unpack[Running]) -> Any:
        """The trees of the last draw, or of `count` draws spread evenly, as nested lists and dicts."""
        return json.loads(call("trees", self._model, {**options, "count": count}))

    @keywords
    def sample(self, **options: Unpack[Levels]) -> "DataFrame":
        """The data that the model was fitted to, as modelled."""
        return self._table("sample", options)

    @keywords
    def report(self, output: Path | None = None, **options: Unpack[ReportOptions]) -> Report:
        """One page of forecasts, responses and diagnostics, which is written to `output` if that is given."""
        check_page(output)
        return Report(call("report", self._model, {**options, "output": output}))

    @keywords
    def plot(self, name: str = "forecast", **options: Unpack[ReportOptions]) -> Plot:
        """One of the report's plots.

        "forecast" is "forecasts" or, under conditions, "scenario". "irf" and "responses" are the responses to
        `shock`, or else to the first shock. The others are "responses-SHOCK", "scenario-difference",
        "decomposition", "volatility", "tree-share", "split-counts" and "traces". A panel adds its name, as in
        "forecasts-gdp".

        This works out the whole report. For several plots, use `report().plots`.
        """
        stem = name.lower()
        if stem == "forecast":
            stem = "scenario" if options.get("given") or options.get("scenario") is not None else "forecasts"
        elif stem in ("irf", "responses"):
            stem, shock = "responses", options.get("shock")
            if shock is not None and (shock == "all" if isinstance(shock, str) else len(shock) > 1):
                raise UsageError("a plot shows the responses to one `shock`: for several, use `report().plots`")
        figure = next((figure for figure in FIGURES if f"{stem}-".startswith(f"{figure}-")), None)
        if figure is None:
            raise UsageError(f"there is no plot {name!r}: the plots are forecast, irf, {', '.join(FIGURES)}")

        # The report's notices are mostly about its shocks, which the other plots do not show.
        plots = Report(call("report", self._model, options, quietly=figure not in FIGURES_OF_SHOCKS)).plots
        if stem == "responses":
            stem = next((each for each in plots if each.startswith("responses-")), stem)
        if stem not in plots:
            raise UsageError(f"there is no plot {name!r}: the plots are {', '.join(plots)}")
        if figure in FIGURES_OF_FORECASTS:
            call("forecast_of_report", self._model, {key: value for key, value in options.items() if key != "svg"})
        return plots[stem]

    def save(self, path: Path) -> None:
        """Writes a model file, which the command and the R package open too."""
        call("save", self._model, {"path": path})

    @property
    def converged(self) -> bool:
        """Whether the chains agree on every quantity that `diagnose` lists."""
        return bool(call("describe", self._model, {})["converged"])

    def _account(self) -> list[tuple[str, str]]:
        reply = call("describe", self._model, {}, quietly=True)
        verdict = [("Convergence", reply["verdict"])] if reply["converged"] else []
        return [*reply["settings"].items(), *verdict, *((n["event"].title(), n["text"]) for n in reply["notices"])]

    def __repr__(self) -> str:
        return "\n".join(["bavart.Fit", *(f"{name:13}{text}" for name, text in self._account())])

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align:left">{}</td></tr>'
        rows = "".join(row.format(name, html.escape(text)) for name, text in self._account())
        return f"<table><caption>bavart.Fit</caption>{rows}</table>"

    def __getstate__(self) -> bytes:
        return bytes(call("to_bytes", self._model, {}))

    def __setstate__(self, state: bytes) -> None:
        self._model = call("from_bytes", None, {"bytes": state})
