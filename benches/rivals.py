"""Times the two rival rules beside NumPy.

    python benches/rivals.py [--data MNIST_DIR] [--program target/release/spikecast] [--threads N] [PART ...]

The parts are `sequence`, `window` and `coding`, which needs --data; without any, all run. With one thread it compares
CPU time. With more it compares wall time, and needs that many idle cores. Linux or macOS.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import run

PARTS = ["sequence", "window", "coding"]
ROUNDS = 3


def spikecast(program: Path, threads: int, *words: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one simulation."""
    with tempfile.TemporaryDirectory() as folder:
        cost = run(program, "simulate", *words, "--quiet", "--threads", str(threads), "-o", f"{folder}/out")
    return cost.cpu_s if threads == 1 else cost.wall_s, cost.peak_mb


def median_seconds(work: Callable[[], object], repeats: int, threads: int) -> float:
    clock, times = time.process_time if threads == 1 else time.perf_counter, []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def report(what: str, rounds: list[tuple[float, float]], peak_mb: float) -> None:
    ours, theirs = (1000 * statistics.median(times) for times in zip(*rounds, strict=True))
    print(
        f"{what}: spikecast {ours:.2f} ms and {peak_mb:.0f} MB, NumPy {theirs:.1f} ms; {theirs / ours:.2f} times as fast"
    )


def sequence(program: Path) -> None:
    """Both draw a fresh presentation and learn from it. The time of spikecast also holds its scoring and its report."""
    import numpy as np
    from numpy_rivals import INPUTS, learn_sequence, sequence_traces

    random, weights, rounds = np.random.default_rng(0), np.full(INPUTS, 0.1), []
    learn_sequence(weights, sequence_traces(random))
    # With its weights held after one epoch, the model fires 195 spikes, give or take 30.
    if not 100 < (spikes := learn_sequence(weights, sequence_traces(random), rate=0)) < 300:
        sys.exit(f"the baseline fires {spikes} spikes, unlike the model")
    for _ in range(ROUNDS):
        ours, peak_mb = spikecast(program, 1, "sequence", "--seeds", "2", "--epochs", "1000")
        theirs = median_seconds(lambda: learn_sequence(weights, sequence_traces(random)), 5, 1)
        rounds.append((ours / 2000, theirs))
    report("Fig. 2, an epoch on one thread", rounds, peak_mb)


def coding(program: Path, data: Path, threads: int) -> None:
    """The difference between two runs cancels the loading and scoring of spikecast."""
    import numpy as np
    from numpy_cycle import read_idx
    from numpy_rivals import Coding

    pixels = read_idx(data, "train-images-idx3-ubyte", 16).reshape(-1, 20, 784)
    labels = read_idx(data, "train-labels-idx1-ubyte", 8).reshape(-1, 20)
    network, targets = Coding(np.random.default_rng(0)), np.where(np.eye(10), 0.97, 0.03).astype(np.float32)
    batches = ((np.divide(x, 255, dtype=np.float32), targets[y]) for x, y in zip(pixels, labels, strict=True))
    words = ["coding-mnist", "--data", str(data), "--variances", "1", "--backpropagation=false", "--epochs", "1"]
    rounds = []
    for _ in range(ROUNDS):
        (short, _), (long, peak_mb) = (spikecast(program, threads, *words, "--images", n) for n in ("20", "5020"))
        rounds.append(((long - short) / 250, median_seconds(lambda: network.learn(*next(batches)), 100, threads)))
    unseen = np.divide(pixels[-50:].reshape(-1, 784), 255, dtype=np.float32)
    if (error := np.mean(network.predict(unseen).argmax(1) != labels[-50:].ravel())) > 0.25:
        sys.exit(f"the baseline did not learn: it gets {error:.0%} wrong")
    report(f"Fig. 6, a batch with --threads {threads}", rounds, peak_mb)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--data", type=Path, help="the folder that holds MNIST")
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    parts = arguments.parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if "coding" in parts and arguments.data is None:
        parser.error("coding needs --data")
    # The limit has to be set before NumPy is imported.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[name] = str(arguments.threads)

    if "window" in parts:
        seconds, peak_mb = spikecast(arguments.program, arguments.threads, "stdp-window")
        print(f"Fig. 4b, all 348 points: {seconds:.1f} s and {peak_mb:.0f} MB")
    if "sequence" in parts:
        sequence(arguments.program)
    if "coding" in parts:
        coding(arguments.program, arguments.data, arguments.threads)


if __name__ == "__main__":
    main()
