"""Measures the memory that `spikecast analyze` takes for a large array of binned activity.

    python benches/binned.py [--program target/release/spikecast] [--folder target/bench] [FORM ...]

The synthetic array has 1,000 trials, 5,000 units and 40 bins: 800 MB as 32-bit floats. Each form of it must be analysed
in at most twice that. The forms are `counts`, `fortran`, `continuous`, `npz` and `mat`; without any, all run. One at a
time lies in the folder, and takes up to 1.6 GB.
"""

import argparse
import shutil
import sys
from pathlib import Path

from measure import run

FORMS = ["counts", "fortran", "continuous", "npz", "mat"]
N_TRIALS, N_UNITS, N_BINS, N_STIMULI = 1000, 5000, 40, 10
BIN_MS, FIRST_MS = 25, -250
LIMIT_MB = 2 * 4 * N_TRIALS * N_UNITS * N_BINS / 1e6


def write(form: str, folder: Path) -> None:
    # Imported here, in a process of its own: a child's peak memory starts at that of its parent.
    import numpy as np
    import scipy.io

    random = np.random.default_rng(0)
    stimuli = np.concatenate([random.permutation(N_STIMULI) for _ in range(N_TRIALS // N_STIMULI)])
    starts = FIRST_MS + BIN_MS * np.arange(N_BINS)
    course = np.where(starts >= 0, np.exp(-starts / 200), 0)
    tuning = random.gamma(2, 0.4, (N_STIMULI, N_UNITS, 1))
    counts = np.empty((N_TRIALS, N_UNITS, N_BINS), np.uint8)
    for trial, stimulus in enumerate(stimuli):
        counts[trial] = random.poisson(0.1 + tuning[stimulus] * course)

    (folder / "trials.csv").write_text("stimulus\n" + "".join(f"s{stimulus}\n" for stimulus in stimuli))
    (folder / "bins.csv").write_text("start_ms,stop_ms\n" + "".join(f"{ms},{ms + BIN_MS}\n" for ms in starts))
    if form == "counts":
        np.save(folder / "activity.npy", counts)
    elif form == "fortran":
        np.save(folder / "activity.npy", counts.astype(np.float64, order="F"))
    elif form == "continuous":
        np.save(folder / "activity.npy", counts.astype(np.float32) - np.float32(0.1))
    elif form == "npz":
        np.savez(folder / "activity.npz", activity=counts.astype(np.int64))
    else:
        scipy.io.savemat(folder / "activity.mat", {"activity": counts.astype(np.float32)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("forms", nargs="*", metavar="FORM")
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--folder", type=Path, default=Path("target/bench"))
    parser.add_argument("--write", choices=FORMS, help="only write this form")
    arguments = parser.parse_args()
    if not set(arguments.forms) <= set(FORMS):
        parser.error(f"the forms are {', '.join(FORMS)}")
    recording, result = arguments.folder / "binned", arguments.folder / "binned-result"
    if arguments.write:
        shutil.rmtree(recording, ignore_errors=True)
        recording.mkdir(parents=True)
        write(arguments.write, recording)
        return

    print("| Form | Wall | CPU | Peak memory | Times the array |\n|---|--:|--:|--:|--:|")
    peaks = []
    for form in arguments.forms or FORMS:
        run(sys.executable, __file__, "--folder", arguments.folder, "--write", form)
        cost = run(arguments.program, "analyze", recording, "--auto", "--quiet", "-o", result)
        times = 2 * cost.peak_mb / LIMIT_MB
        print(
            f"| {form} | {cost.wall_s:.1f} s | {cost.cpu_s:.1f} s | {cost.peak_mb:,.0f} MB | {times:.2f} |", flush=True
        )
        peaks.append(cost.peak_mb)
    shutil.rmtree(recording)
    if max(peaks) > LIMIT_MB:
        sys.exit(f"failed: more than {LIMIT_MB:,.0f} MB")


if __name__ == "__main__":
    main()
