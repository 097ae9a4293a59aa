"""Interleaves bavart with its peers on one core, and prints the figures as Markdown tables."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from statistics import median

import arviz
import numpy as np
from peer import TEST_ROWS, TRACED_ROWS, TREES, Floats

# Rows, series and lags.
SIZES = [(240, 7, 1), (700, 7, 2), (700, 50, 2), (7000, 7, 2)]
HEADLINE, TEN_TIMES = SIZES[1], SIZES[3]
ROUNDS = 7
SECONDS_PER_ROUND = 0.3
BURN = 300
# Timings on two cores are the noisiest.
THREAD_ROUNDS = 25
THREAD_STEPS = 500


class Contender:
    """A sampler in a process of its own, which keeps its state between requests."""

    def __init__(self, command: list[object], one_core: bool = True) -> None:
        pin = ["taskset", "-c", str(max(os.sched_getaffinity(0)))] if one_core else []
        self.process = subprocess.Popen(
            pin + [str(word) for word in command], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def ask(self, *words: object) -> Floats:
        self.send(*words)
        return self.receive()

    def send(self, *words: object) -> None:
        print(*words, file=self.process.stdin, flush=True)

    def receive(self) -> Floats:
        assert self.process.stdout
        answer = self.process.stdout.readline()
        if not answer:
            sys.exit(f"no answer from {self.process.args!r}")
        return np.array(answer.split(), dtype=float)

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def close(self) -> None:
        self.process.communicate()


def interleaved(contenders: list[Contender], request: str) -> list[float]:
    """The median seconds per request over rounds in which the contenders take turns."""
    counts = [max(1, round(SECONDS_PER_ROUND / min(c.ask(request, 1)[0] for _ in range(2)))) for c in contenders]
    rounds = [[c.ask(request, n)[0] for c, n in zip(contenders, counts, strict=True)] for _ in range(ROUNDS)]
    return [median(times) for times in zip(*rounds, strict=True)]


def effective_share(contender: Contender, sweeps: int) -> tuple[float, Floats]:
    """The median over rows of the fit's effective draws per sweep, and the mean fit."""
    trace = contender.ask("trace", sweeps).reshape(sweeps, TRACED_ROWS)
    return median(float(arviz.ess(row[None, :])) for row in trace.T) / sweeps, trace.mean(0)


def row(*cells: object) -> None:
    def text(cell: object) -> str:
        if not isinstance(cell, float):
            return str(cell)
        return f"{cell:.0f}" if cell >= 100 else f"{cell:#.3g}"

    print("|", " | ".join(map(text, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def start_peers(program: str, size: tuple[int, int, int], names: Iterable[str], data: Path) -> list[Contender]:
    (rows, series, lags), source = size, Contender([program, *size, "bavart"])
    x, y, w = np.split(source.ask("data"), [rows * series * lags, rows * series * (lags + 1)])
    source.close()
    np.savez(data, x=x.reshape(rows, -1), y=y.reshape(series, rows), w=w.reshape(series, rows))
    return [Contender([sys.executable, Path(__file__).with_name("peer.py"), name, data]) for name in names]


def race(program: str, size: tuple[int, int, int], peers: list[str], sweeps: int) -> list[tuple[float, float]]:
    """Prints one size's rows, and gives each contender's seconds per iteration and per prediction."""
    with tempfile.TemporaryDirectory() as directory:
        ours = Contender([program, *size, "bavart"])
        contenders = [ours, *start_peers(program, size, peers, Path(directory) / "data.npz")]
        for contender in contenders:
            contender.ask("iterate", 20)
            contender.ask("sweep", BURN)
    sweep, iteration, prediction = (interleaved(contenders, request) for request in ("sweep", "iterate", "predict"))
    memory = [contender.peak_mib() for contender in contenders]
    mixing = [effective_share(contender, sweeps) for contender in contenders]
    label = f"{size[0]}, {size[1] * size[2]}"
    for i, name in enumerate(["bavart", *peers]):
        share, fit = mixing[i]
        times = [1e6 * sweep[i] / TREES, 1e3 * iteration[i], share, share / sweep[i]]
        agreement = float(np.corrcoef(fit, mixing[0][1])[0, 1])
        row(label, name, *times, 1e9 * prediction[i] / TREES / TEST_ROWS, memory[i], agreement)
    row(label, "bare loads and adds", 1e6 * interleaved([ours], "limit")[0], *[""] * 6)
    for contender in contenders:
        contender.close()
    return list(zip(iteration, prediction, strict=True))


def thread_gains(program: str) -> None:
    """Two processes share nothing, so their gain is all that the machine's second core has to give."""
    ours, other, hybrid = (Contender([program, *HEADLINE, k], one_core=False) for k in ("bavart", "bavart", "hybrid"))

    def seconds(contenders: list[Contender], chains: int, threads: int) -> float:
        for contender in contenders:
            contender.send("chains", chains, threads, THREAD_STEPS)
        return max(float(contender.receive()[0]) for contender in contenders)

    def gains() -> list[float]:
        threads, alone, processes = seconds([ours], 2, 2), seconds([ours], 2, 1), seconds([ours, other], 1, 1)
        return [alone / threads, alone / processes, seconds([hybrid], 1, 1) / seconds([hybrid], 1, 2)]

    rounds = np.array([gains() for _ in range(THREAD_ROUNDS)])
    names = ["two chains: one thread over two", "the same over two processes", "one hybrid chain: one thread over two"]
    for name, (low, middle, high) in zip(names, np.quantile(rounds, [0.25, 0.5, 0.75], axis=0).T, strict=True):
        row(name, f"{middle:.2f} (quartiles {low:.2f} to {high:.2f})")
    for contender in (ours, other, hybrid):
        contender.close()


def ratios(program: str, peers: list[str], headline: list[tuple[float, float]]) -> None:
    heading("ratio at M = 7, P = 2, T = 700", "measured")
    for name, (iteration, prediction) in zip(peers, headline[1:], strict=True):
        row(f"{name}'s seven sweeps over our whole iteration", iteration / headline[0][0])
        row(f"{name}'s prediction time over ours", prediction / headline[0][1])
    thread_gains(program)
    pair = [Contender([program, *size, "bavart"]) for size in (HEADLINE, TEN_TIMES)]
    for contender in pair:
        contender.ask("iterate", BURN)
    short, long = interleaved(pair, "iterate")
    row("an iteration at ten times T over one at T", long / short)
    for contender in pair:
        contender.close()


def scaling(program: str) -> None:
    heading("model", "series", "ms per iteration", "against 7 series", "peak MiB, one chain")
    for kind in ("bavart", "hybrid"):
        contenders = {series: Contender([program, 700, series, 2, kind]) for series in (7, 20, 100)}
        for contender in contenders.values():
            contender.ask("iterate", 20)
        times = interleaved(list(contenders.values()), "iterate")
        for (series, contender), seconds in zip(contenders.items(), times, strict=True):
            row(kind, series, 1e3 * seconds, seconds / times[0], contender.peak_mib())
            contender.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/compare", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="only stochtree, at T = 700 with 14 predictors")
    parser.add_argument("--sweeps", type=int, default=2000, help="sweeps for the effective draws")
    args = parser.parse_args()
    peers = ["stochtree"] if args.quick else ["stochtree", "bartz"]
    heading(
        "T, predictors",
        "sampler",
        "µs per tree",
        "ms per iteration",
        "effective draws per sweep",
        "per second",
        "prediction, ns per tree and row",
        "peak MiB",
        "correlation with our fit",
    )
    times = {size: race(args.program, size, peers, args.sweeps) for size in ([HEADLINE] if args.quick else SIZES)}
    ratios(args.program, peers, times[HEADLINE])
    if not args.quick:
        scaling(args.program)


if __name__ == "__main__":
    main()
