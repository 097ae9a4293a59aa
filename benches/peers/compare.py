"""Interleaves bavart with its first release and its peers on one core, and prints the figures as Markdown tables."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median

import arviz
import fred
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
# What the contender simulates in one request for Koop's responses.
KOOP_FUTURES = 256
KOOP_DRAWS = 15
# Where the CPU has a faster kernel, the one that most CPUs use is timed too.
KERNELS: dict[str, list[str]] = {"bavart": []}
if "avx512_vbmi2" in Path("/proc/cpuinfo").read_text():
    KERNELS["bavart on AVX2"] = ["Avx2"]
PARTS = ["peers", "koop", "threads", "scaling"]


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

    def cpu_seconds(self) -> float:
        """The processor time of all its threads, from the clock that clock_getcpuclockid(3) names."""
        return time.clock_gettime(~self.process.pid << 3 | 2)

    def timed(self, request: str, count: int) -> tuple[float, Floats]:
        """The processor seconds per repetition, which other work on the machine hardly moves, and the answer."""
        start = self.cpu_seconds()
        answer = self.ask(request, count)
        return (self.cpu_seconds() - start) / count, answer

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def close(self) -> None:
        self.process.communicate()


def interleaved(contenders: list[Contender], request: str) -> list[float]:
    """The median processor seconds per request over rounds in which the contenders take turns."""
    counts = [max(1, round(SECONDS_PER_ROUND / min(c.timed(request, 1)[0] for _ in range(2)))) for c in contenders]
    rounds = [[c.timed(request, n)[0] for c, n in zip(contenders, counts, strict=True)] for _ in range(ROUNDS)]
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


def race(program: str, released: str, size: tuple[int, int, int], peers: list[str], sweeps: int) -> dict[str, Floats]:
    """Prints one size's rows, and gives each contender's seconds per iteration, prediction and effective draw."""
    names = [*KERNELS, "the release", *peers]
    with tempfile.TemporaryDirectory() as directory:
        contenders = [
            *(Contender([program, *size, "bavart", *kernel]) for kernel in KERNELS.values()),
            Contender([released, *size, "bavart"]),
            *start_peers(program, size, peers, Path(directory) / "data.npz"),
        ]
        for contender in contenders:
            contender.ask("iterate", 20)
            contender.ask("sweep", BURN)
    sweep, iteration, prediction = (interleaved(contenders, request) for request in ("sweep", "iterate", "predict"))
    memory = [contender.peak_mib() for contender in contenders]
    mixing = [effective_share(contender, sweeps) for contender in contenders]
    label = f"{size[0]}, {size[1] * size[2]}"
    for i, name in enumerate(names):
        share, fit = mixing[i]
        times = [1e6 * sweep[i] / TREES, 1e3 * iteration[i], share, share / sweep[i]]
        agreement = float(np.corrcoef(fit, mixing[0][1])[0, 1])
        row(label, name, *times, 1e9 * prediction[i] / TREES / TEST_ROWS, memory[i], agreement)
    row(label, "bare loads and adds", 1e6 * interleaved(contenders[:1], "limit")[0], *[""] * 6)
    for contender in contenders:
        contender.close()
    return {name: np.array([iteration[i], prediction[i], sweep[i] / mixing[i][0]]) for i, name in enumerate(names)}


def thread_gains(program: str) -> None:
    """Two processes share nothing, so their gain is all that the machine's second core has to give."""
    heading("elapsed time at M = 7, P = 2, T = 700", "measured")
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


def beside_peers(program: str, released: str, quick: bool, sweeps: int) -> None:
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
    peers = ["stochtree"] if quick else ["stochtree", "bartz"]
    times = {size: race(program, released, size, peers, sweeps) for size in ([HEADLINE] if quick else SIZES)}
    for name, ours in [(name, times[HEADLINE].pop(name)) for name in KERNELS]:
        heading(f"time over that of {name} at M = 7, P = 2, T = 700", "iteration", "prediction", "effective draw")
        for rival, theirs in times[HEADLINE].items():
            row(rival, *(theirs / ours))


def koop(program: str, released: str) -> None:
    """Each round is on a new draw."""
    contenders = [Contender([program, *HEADLINE, "bavart", *kernel]) for kernel in KERNELS.values()]
    contenders.append(Contender([released, *HEADLINE, "bavart"]))

    def futures_per_second(contender: Contender, steps: int) -> float:
        contender.ask("iterate", steps)
        return KOOP_FUTURES / contender.timed("koop", 5)[0]

    rounds = np.array([[futures_per_second(c, 10 if draw else BURN) for c in contenders] for draw in range(KOOP_DRAWS)])
    heading("Koop's method", "futures per second", "over the release's")
    for name, rates in zip([*KERNELS, "the release"], rounds.T, strict=True):
        row(name, np.median(rates), np.median(rates / rounds[:, -1]))
    for contender in contenders:
        contender.close()


def large_hybrid(program: str, released: str, path: Path, series: int, steps: int) -> None:
    """One chain of each. The first third of the steps is discarded, and the rest are timed in turns."""
    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, fred.read(path, series))
        pair = [Contender([each, file.name, series, 2, "hybrid"]) for each in (program, released)]
        for contender in pair:
            contender.ask("iterate", steps // 3)
    turn = max(1, (steps - steps // 3) // 10)
    rounds = [[contender.timed("walk", turn) for contender in pair] for _ in range(10)]
    heading(f"hybrid, {series} series of {path.name}", "ms per step", "means", "their lowest tenth", "log variances")
    rates = []
    for name, turns in zip(["bavart", "the release"], zip(*rounds, strict=True), strict=True):
        seconds = float(np.mean([seconds for seconds, _ in turns]))
        trace = np.concatenate([values for _, values in turns]).reshape(-1, 2 * series)
        means, variances = np.split(np.array([arviz.ess(column[None, :]) for column in trace.T]) / len(trace), 2)
        shares = np.array([np.median(means), np.quantile(means, 0.1), np.median(variances)])
        row(f"{name}: effective draws per step", 1e3 * seconds, *shares)
        rates.append(np.append(1, shares) / seconds)
    row("per second, ours over the release's", *(rates[0] / rates[1]))
    for contender in pair:
        contender.close()


def ten_times_the_rows(program: str) -> None:
    pair = [Contender([program, *size, "bavart"]) for size in (HEADLINE, TEN_TIMES)]
    for contender in pair:
        contender.ask("iterate", BURN)
    short, long = interleaved(pair, "iterate")
    heading("ratio", "measured")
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
    parser.add_argument("released", help=argparse.SUPPRESS)
    parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS, help="the parts to run on simulated data")
    parser.add_argument("--quick", action="store_true", help="no bartz, and only T = 700 with 14 predictors")
    parser.add_argument("--sweeps", type=int, default=2000, help="sweeps for the effective draws")
    parser.add_argument("--fred-md", type=Path, metavar="FILE", help="also run the hybrid on 100 monthly series")
    parser.add_argument("--fred-qd", type=Path, metavar="FILE", help="also run the hybrid on 80 quarterly series")
    parser.add_argument("--steps", type=int, default=450, help="steps of each of those chains")
    args = parser.parse_args()
    if "peers" in args.only:
        beside_peers(args.program, args.released, args.quick, args.sweeps)
    if "koop" in args.only:
        koop(args.program, args.released)
    if "threads" in args.only:
        thread_gains(args.program)
    if "scaling" in args.only and not args.quick:
        ten_times_the_rows(args.program)
        scaling(args.program)
    for path, series in [(args.fred_md, 100), (args.fred_qd, 80)]:
        if path:
            large_hybrid(args.program, args.released, path, series, args.steps)


if __name__ == "__main__":
    main()
