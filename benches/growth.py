"""Shows how the command's time and memory grow with ten times the rows, the horizon and the draws (Linux)."""

import argparse
import math
import os
import random
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

RUNS = 3
FIT = "--model hybrid --trees 50 --chains 1 --burn {draws} --draws {draws}"
RESPONSE = "irf m.bavart --horizon {horizon} --max-draws {draws}"
FORECAST = "forecast m.bavart --horizon {horizon}"
JOBS = {
    "A fit": f"fit full.csv {FIT} -o m.bavart",
    "A fit with a twentieth of the cells missing": f"fit holes.csv --fill {FIT} -o holes.bavart",
    "A forecast": f"{FORECAST} --paths 256",
    "A scenario with one condition, at the end": f"{FORECAST} --paths 16 --given A@{{last}}=1",
    "A scenario with a condition in every period": f"{FORECAST} --paths 16 --given A@:=1",
    "Koop's responses": f"{RESPONSE} --shock A --method koop --simulations 256",
    "A sign search, with its responses": f"{RESPONSE} --shock demand --restrict 'demand: A>0@0:2, B>0@0:2, C>0@0'",
    "A historical decomposition": "decompose m.bavart --max-draws {draws}",
}


@dataclass(frozen=True)
class Size:
    rows: int = 300
    horizon: int = 12
    draws: int = 200


def month(row: int) -> str:
    return f"{1800 + row // 12}-{row % 12 + 1:02}"


def write_data(rows: int, directory: Path) -> None:
    """A threshold VAR in three series, whole and with holes."""
    rng, values, lines = random.Random(1), [0.0] * 3, []
    for _ in range(rows):
        slope, common = 0.6 if values[0] > 0 else 0.1, rng.gauss(0, 0.5)
        values = [slope * y + 0.3 * math.tanh(values[j - 1]) + common + rng.gauss(0, 1) for j, y in enumerate(values)]
        lines.append(values)
    for name, share in [("full.csv", 0.0), ("holes.csv", 0.05)]:
        cells = [[month(t), *("" if rng.random() < share else str(y) for y in line)] for t, line in enumerate(lines)]
        (directory / name).write_text("\n".join(map(",".join, [["date", "A", "B", "C"], *cells])) + "\n")


def measure(command: list[str], directory: Path) -> tuple[float, float]:
    """Processor seconds and peak MiB. A child's peak starts from its parent's, so a small `time` runs it."""
    timed = ["/usr/bin/time", "--format=%M", "--output=peak", *command, "--threads", "1"]
    before = os.times()
    run = subprocess.run(timed, cwd=directory, capture_output=True, text=True, check=False)
    after = os.times()
    if run.returncode:
        sys.exit(f"{shlex.join(command)}: {run.stderr}")
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, int((directory / "peak").read_text()) / 1024


def typical(command: list[str], directory: Path) -> tuple[float, float]:
    seconds, peaks = zip(*(measure(command, directory) for _ in range(RUNS)), strict=True)
    return median(seconds), median(peaks)


def run_jobs(program: Path, size: Size, only_with: str = "") -> dict[str, tuple[float, float]]:
    """The first job, whose fit the others use, and those whose command has the text `only_with`."""
    words = {"horizon": size.horizon, "draws": size.draws, "last": month(size.rows + size.horizon - 1)}
    chosen = [(name, line) for i, (name, line) in enumerate(JOBS.items()) if i == 0 or only_with in line]
    with tempfile.TemporaryDirectory() as folder:
        write_data(size.rows, Path(folder))
        return {
            name: typical([str(program), *shlex.split(line.format(**words))], Path(folder)) for name, line in chosen
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="an optimised build of the command")
    program, size = parser.parse_args().program.resolve(), Size()
    base = run_jobs(program, size)
    rows = run_jobs(program, replace(size, rows=10 * size.rows))
    horizon = run_jobs(program, replace(size, horizon=10 * size.horizon), "{horizon}")
    draws = run_jobs(program, replace(size, draws=10 * size.draws))
    print("| job | seconds; MiB | rows | horizon | draws |\n|---|--:|--:|--:|--:|")
    for name, (seconds, peak) in base.items():
        grown = [rows[name], horizon[name] if "{horizon}" in JOBS[name] else None, draws[name]]
        ratios = [f"{cost[0] / seconds:.1f}; {cost[1] / peak:.1f}" if cost else "" for cost in grown]
        print("|", " | ".join([name, f"{seconds:.2f}; {peak:.0f}", *ratios]), "|")


if __name__ == "__main__":
    main()
