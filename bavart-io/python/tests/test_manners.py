"""Warnings, errors, interrupts, pickles and notebooks."""

import pickle
import re
import runpy
import signal
import subprocess
import sys
import textwrap
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import bavart
import pytest
from conftest import QUICK, ROOT, YIELDS, assert_same


def test_a_warning_is_worded_for_python_and_points_at_the_caller() -> None:
    with pytest.warns(bavart.BavartWarning, match="`until_converged=True`") as caught:
        fit = bavart.fit("@us_yields", **YIELDS, **QUICK)
    assert [(each.filename, vars(each.message)) for each in caught] == [(__file__, {"topic": "convergence"})]
    with warnings.catch_warnings(action="error"):
        assert not fit.converged
        fit.forecast(1)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"lag": 2}, TypeError, "is it 'lags'"),
        ({"lags": -1}, bavart.UsageError, "`lags` must be a whole number, 0 or more, not -1"),
        ({"lags": True}, bavart.UsageError, "`lags` must be"),
        ({"seed": 10**50}, bavart.UsageError, "`seed` must be"),
        ({"from_": [1, 2]}, bavart.UsageError, "`from_` must be text"),
        ({"sampler": "best"}, bavart.UsageError, '"exact" or "paper", not "best"'),
        ({"columns": {"GS1", "GS10"}}, TypeError, "set"),
        ({"model": "hybird"}, bavart.UsageError, '`model` cannot be "hybird": .*hybrid'),
        ({"columns": "GS2"}, bavart.DataError, "no series .GS2"),
        ({"draws": 10**8}, bavart.LimitError, "limit"),
        ({"output": "absent/fit.bavart"}, bavart.FileError, "absent"),
    ],
)
def test_errors(options: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        bavart.fit("@us_yields", **{**YIELDS, **QUICK, **options})


def test_the_keywords_in_a_note_can_be_pasted() -> None:
    options: dict[str, Any] = {**YIELDS, **QUICK, "model": "flat"}
    fit = bavart.fit("@us_yields", until_converged=True, max_steps=100, **options)
    [pasted] = re.findall("`(burn=[^`]*)` repeats", repr(fit))
    assert bavart.fit("@us_yields", **options | eval(f"dict({pasted})")).draws().equals(fit.draws())


def test_an_input_is_not_overwritten() -> None:
    bavart.read("@us_yields").to_csv("data.csv")
    with pytest.raises(bavart.UsageError, match="is an input"):
        bavart.fit("data.csv", output="./data.csv", **YIELDS, **QUICK)


def test_damaged_files_raise_errors_and_print_nothing(fit: bavart.Fit, capfd: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(bavart.FileError):
        bavart.Fit.__new__(bavart.Fit).__setstate__(fit.__getstate__()[:-9])
    # The workbook library panics on a sheet that is cut off within a record.
    with zipfile.ZipFile(ROOT / "bavart-io/tests/formats/regions.xlsb") as old, zipfile.ZipFile("a.xlsb", "w") as new:
        for name in old.namelist():
            new.writestr(name, b"\x94\x01\x00" if "/sheet" in name and name.endswith(".bin") else old.read(name))
    with pytest.raises(bavart.DataError, match="a.xlsb"):
        bavart.read("a.xlsb")
    assert capfd.readouterr() == ("", "")


def test_a_pickle_opens_in_a_new_process(fit: bavart.Fit) -> None:
    fit.save("fit.bavart")
    Path("fit.pickle").write_bytes(pickle.dumps(bavart.load("fit.bavart")))
    Path("fit.bavart").unlink()
    code = "import pickle; print(pickle.load(open('fit.pickle', 'rb')).forecast(2).to_csv(index=False), end='')"
    assert_same(fit.forecast(2), subprocess.check_output([sys.executable, "-W", "ignore", "-c", code], text=True))


def test_threads_may_share_a_fit(fit: bavart.Fit) -> None:
    with ThreadPoolExecutor(3) as pool:
        assert all(each.equals(fit.forecast(2)) for each in pool.map(fit.forecast, [2, 2, 2]))


def test_a_long_fit_shows_progress_frees_the_interpreter_and_stops_at_ctrl_c() -> None:
    code = f"""
        import signal, sys, threading, time, bavart
        signal.signal(signal.SIGINT, signal.default_int_handler)
        turns = []
        def count():
            while True:
                turns.append(time.sleep(0.001))
        threading.Thread(target=count, daemon=True).start()
        try:
            bavart.fit("@us_yields", output="fit.bavart", progress=True, **{YIELDS | QUICK | {"burn": 10**8}})
        except KeyboardInterrupt as interrupt:
            print(len(turns), *interrupt.__notes__)
    """
    line = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(code)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert child.stderr
            assert child.stderr.read(8) == b"\rFitting"
            child.send_signal(signal.SIGINT)
            turns, note = child.communicate(timeout=60)[0].decode().split(" ", 1)
        finally:
            child.kill()
    # Progress shows after five waits. If they held the lock, the other thread would get about a turn in each.
    assert int(turns) > 30
    assert '`bavart.resume("fit.bavart")`' in note
    with pytest.raises(bavart.FileError, match="unfinished"):
        bavart.load("fit.bavart")


def test_notebooks(fit: bavart.Fit) -> None:
    rows = {row[0].text: row[1].text for row in ElementTree.fromstring(fit._repr_html_()).iter("tr")}
    assert (rows["Model"], rows["Sample"]) == ("hybrid", "2012-01 to 2019-12, 96 rows, monthly")
    assert f"Warning      {rows['Warning']}" in repr(fit)
    report = fit.report(horizon=2, history="last", max_draws=4)
    assert ElementTree.fromstring(report._repr_html_())[0].attrib["srcdoc"].split() == report.html.split()
    plot = fit.plot("forecasts-GS1", horizon=2, history="last", max_draws=4)
    assert plot._repr_svg_() == report.plots["forecasts-gs1"].svg


def test_draws_for_arviz(fit: bavart.Fit) -> None:
    draws = fit.to_xarray()["next_mean[GS10]"]
    assert dict(draws.sizes) == {"chain": 2, "draw": 20}
    assert list(draws[1].to_numpy()) == list(fit.draws()["next_mean[GS10]"][20:])


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manual(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    """With short chains, so this shows that the code works, and not the figures beside it."""
    for name in ("fit", "backtest"):
        monkeypatch.setattr(bavart, name, partial(getattr(bavart, name), **QUICK))
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"))
    assert blocks or page == "README.md"
    Path("manual.py").write_text("".join(blocks), "utf-8")
    runpy.run_path("manual.py")
