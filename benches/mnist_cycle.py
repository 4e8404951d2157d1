"""Times a training cycle of `spikecast simulate mnist` beside tuned NumPy, and on two threads beside one.

    python benches/mnist_cycle.py --data MNIST_DIR [--program target/release/spikecast] [PART ...]

The parts are `numpy`, `every-step` and `threads`; without any, all run. `threads` compares wall time, so it needs two
idle cores. The others compare CPU time. Linux or macOS.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measure import Cost, run

PARTS = ["numpy", "every-step", "threads"]
CYCLES_PER_EPOCH = 120


def spikecast_cycle(program: Path, data: Path, epochs: int, *flags: str) -> Cost:
    """The difference between a run of one epoch and one of `epochs` more, which cancels loading and scoring."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program), "simulate", "mnist", "--quiet", "--data", str(data), "--score-every", "0", *flags]
        short, long = (run(*command, "--epochs", str(n), "-o", f"{folder}/{n}") for n in (1, 1 + epochs))
    cycles = epochs * CYCLES_PER_EPOCH
    return Cost((long.wall_s - short.wall_s) / cycles, (long.cpu_s - short.cpu_s) / cycles, long.peak_mb, "")


def numpy_cycle_s(data: Path) -> float:
    """The median CPU time of a cycle, at the best of several block sizes."""
    # A second BLAS thread would only add CPU time, and the limit has to be set before the import.
    os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1")
    import numpy as np
    from numpy_cycle import CYCLE, Network, read_idx

    pixels = read_idx(data, "train-images-idx3-ubyte", 16).reshape(-1, CYCLE, 784)
    batches = zip(pixels, read_idx(data, "train-labels-idx1-ubyte", 8).reshape(-1, CYCLE), strict=True)
    network, medians = Network(np.random.default_rng(0)), []
    for block in (25, 50, 100, 500):
        times, errors = [], []
        for _ in range(5):
            start = time.process_time()
            errors.append(network.cycle(*next(batches), block))
            times.append(time.process_time() - start)
        if not max(errors) < 1e-3:
            sys.exit(f"the baseline's predictions are off by {max(errors)}")
        medians.append(statistics.median(times))
        print(f"NumPy {np.__version__}, blocks of {block}: {1000 * medians[-1]:.0f} CPU ms a cycle")
    return min(medians)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds MNIST")
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--epochs", type=int, default=4, help="epochs to time")
    arguments = parser.parse_args()
    parts, subject = arguments.parts or PARTS, (arguments.program, arguments.data)
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")

    one = spikecast_cycle(*subject, arguments.epochs, "--threads", "1")
    print(f"spikecast: {1000 * one.cpu_s:.1f} CPU ms a cycle, {one.peak_mb:.0f} MB at most")
    if "every-step" in parts:
        stepped = spikecast_cycle(*subject, 1, "--threads", "1", "--every-step")
        print(f"spikecast --every-step: {1000 * stepped.cpu_s:.1f} CPU ms a cycle")
    if "numpy" in parts:
        print(f"NumPy takes {numpy_cycle_s(arguments.data) / one.cpu_s:.1f} times the CPU time of spikecast")
    if "threads" in parts:
        two = spikecast_cycle(*subject, arguments.epochs, "--threads", "2")
        print(f"wall ms a cycle: {1000 * one.wall_s:.1f} on one thread, {1000 * two.wall_s:.1f} on two")
        print(f"two threads are {one.wall_s / two.wall_s:.2f} times as fast as one")


if __name__ == "__main__":
    main()
