"""Pages and plots, which show themselves in a notebook."""

import html
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _options
from ._errors import UsageError

if TYPE_CHECKING:
    from pandas import DataFrame

OTHER_FORMATS = {".csv", ".docx", ".eps", ".gif", ".jpeg", ".jpg", ".json", ".md", ".pdf", ".png", ".svg", ".xlsx"}


def check_page(path: _options.Path | None) -> None:
    """Refuses a name that promises another format than HTML."""
    if isinstance(path, str | PathLike) and Path(path).suffix.lower() in OTHER_FORMATS:
        raise UsageError(f"a report is an HTML page, so it cannot be saved as {Path(path).name!r}: use .html")


@dataclass(frozen=True, repr=False)
class Plot:
    """One figure, whose `svg` is a whole SVG document."""

    name: str
    svg: str

    def save(self, path: _options.Path) -> None:
        """Writes the SVG file, whose name must end in .svg."""
        if Path(path).suffix.lower() != ".svg":
            raise UsageError(f"a plot is an SVG document, so it cannot be saved as {Path(path).name!r}: use .svg")
        Path(path).expanduser().write_bytes(self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<bavart.Plot {self.name}>"


class Report:
    """A self-contained page in `html`, and its figures and their panels by name in `plots`."""

    def __init__(self, reply: dict[str, Any]) -> None:
        self.html: str = reply["html"]
        self.plots = {name: Plot(name, svg) for name, svg in reply["plots"].items()}

    def save(self, path: _options.Path) -> None:
        """Writes the page."""
        check_page(path)
        Path(path).expanduser().write_bytes(self.html.encode())

    def _repr_html_(self) -> str:
        # The frame keeps the page's style away from the notebook's.
        return (
            f'<div><iframe srcdoc="{html.escape(self.html)}" style="width:100%;height:720px;border:0"></iframe></div>'
        )

    def __repr__(self) -> str:
        return f"<bavart.Report with the plots {', '.join(self.plots)}>"


@dataclass(frozen=True, repr=False, eq=False)
class Backtest:
    """The scores of a backtest. Lower is better.

    Attributes
    ----------
    summary
        A row for each model, series and horizon: mean scores, their ratios to the benchmark's, and
        tests of equal accuracy.
    origins
        A row for each model, series, horizon and target.
    report
        Heatmaps and cumulative scores.
    """

    summary: "DataFrame"
    origins: "DataFrame"
    report: Report

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False)

    def __repr__(self) -> str:
        return self.summary.to_string(index=False)
