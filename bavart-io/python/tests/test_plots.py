"""The names of plots, their warnings, and their files."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bavart
import pytest
from bavart._fit import FIGURES
from conftest import QUICK

BRIEF: dict[str, Any] = {"horizon": 2, "history": "last", "max_draws": 4}
GIVEN: dict[str, Any] = {"given": {"GS1": {"2020-01": 1.7}}, "particles": 4}


def notices(work: Callable[[], object]) -> list[str]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    return [str(each.message) for each in caught]


def test_the_names_of_r(fit: bavart.Fit) -> None:
    plots = fit.report(**BRIEF, **GIVEN).plots
    assert {next(figure for figure in FIGURES if name.startswith(figure)) for name in plots} == set(FIGURES)
    assert fit.plot("forecast", **BRIEF) == plots["forecasts"]
    assert fit.plot(**BRIEF, **GIVEN) == plots["scenario"]
    assert fit.plot("irf", **BRIEF) == plots["responses-gs1"]
    assert fit.plot("responses", shock="GS10", **BRIEF) == plots["responses-gs10"]


def test_a_wrong_name_is_refused_before_any_work() -> None:
    hollow = bavart.Fit.__new__(bavart.Fit)
    with pytest.raises(bavart.UsageError, match="no plot 'fevd'.*irf"):
        hollow.plot("fevd")
    for shock in ("all", ["GS1", "GS10"]):
        with pytest.raises(bavart.UsageError, match="one `shock`"):
            hollow.plot("irf", shock=shock)


def test_a_plot_warns_of_what_it_shows(fit: bavart.Fit) -> None:
    of_report = notices(lambda: fit.report(horizon=2, history="last"))
    assert any("responses" in text for text in of_report)
    assert notices(lambda: fit.plot("irf", horizon=2, history="last")) == of_report
    assert notices(lambda: fit.plot(horizon=2, history="last")) == []
    driven = {**GIVEN, "driven_by": "up", "restrict": {"up": {"GS1": "+"}}, "rotations": 9}
    of_scenario = notices(lambda: fit.forecast(2, **driven))
    assert of_scenario
    assert notices(lambda: fit.plot(**BRIEF, **driven)) == of_scenario


def test_a_file_is_what_its_name_says(fit: bavart.Fit) -> None:
    report = fit.report(**BRIEF)
    plot = report.plots["forecasts"]
    for name in ("p.png", "p"):
        with pytest.raises(bavart.UsageError, match=r"use \.svg"):
            plot.save(name)
    for save in (report.save, fit.report):
        with pytest.raises(bavart.UsageError, match=r"'r\.pdf': use \.html"):
            save("r.pdf")
    with pytest.raises(bavart.UsageError, match=r"use \.html"):
        bavart.backtest("@us_yields", "2019-10", report="r.pdf", **QUICK)
    assert not list(Path().iterdir())
    plot.save("p.SVG")
    report.save("r.htm")
    assert (Path("p.SVG").read_text("utf-8"), Path("r.htm").read_text("utf-8")) == (plot.svg, report.html)
