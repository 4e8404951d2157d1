"""How the CPU time of `spikecast analyze` grows with five times the stimuli, the trials or the units.

    python benches/growth.py [--program target/release/spikecast] [--folder target/bench] [NAME ...]

The recordings are synthetic, and the analysis has its defaults. It fails if a cost is over seven times as high.
"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from core_analysis import RATE
from measure import run

PERIOD_S = 0.8
MOST_RATIO = 7


class Size(NamedTuple):
    units: int
    stimuli: int
    repeats: int


PAIRS = {
    "stimuli": (Size(40, 600, 10), Size(40, 3000, 10)),
    "images": (Size(40, 600, 2), Size(40, 3000, 2)),
    "trials": (Size(40, 10, 1000), Size(40, 10, 5000)),
    "units": (Size(400, 12, 100), Size(2000, 12, 100)),
    "units-images": (Size(400, 118, 10), Size(2000, 118, 10)),
}


def write(folder: Path, size: Size) -> None:
    """Units at 3 Hz, with two tuned volleys after each onset, and a packet between the stimuli."""
    random = np.random.default_rng(0)
    stimuli = np.concatenate([random.permutation(size.stimuli) for _ in range(size.repeats)])
    onsets = 1 + PERIOD_S * (np.arange(len(stimuli)) + random.uniform(0, 0.1, len(stimuli)))
    end, trains = onsets[-1] + 1, []
    for _ in range(size.units):
        early = random.lognormal(-0.5, 0.6, size.stimuli)
        late = 0.6 * early + 0.3 * random.lognormal(-0.5, 0.6, size.stimuli)
        parts = [random.uniform(0, end, random.poisson(3 * end))]
        for mean, start, stop in [(early, 0.012, 0.026), (late, 0.028, 0.044), (early / 2, 0.5, 0.54)]:
            anchors = np.repeat(onsets, random.poisson(mean[stimuli]))
            parts.append(anchors + random.uniform(start, stop, len(anchors)))
        trains.append(np.unique(np.rint(np.concatenate(parts) * RATE).astype(np.uint64)))
    ticks = np.concatenate(trains)
    units = np.repeat(np.arange(size.units, dtype=np.int32), [len(train) for train in trains])
    order = np.argsort(ticks, kind="stable")
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "spike_times.npy", ticks[order])
    np.save(folder / "spike_clusters.npy", units[order])
    (folder / "params.py").write_text(f"sample_rate = {RATE}.0\n")
    rows = np.c_[onsets, onsets + 0.1, stimuli]
    np.savetxt(folder / "events.csv", rows, fmt="%.5f,%.5f,%d", header="onset,offset,stimulus", comments="")


def main(program: Path, folder: Path, names: list[str]) -> None:
    print("| Units, stimuli, repeats | CPU (s) | Peak memory | Times the row above |")
    ratios = []
    for name in names:
        costs = []
        for size in PAIRS[name]:
            recording = folder / "-".join(map(str, size))
            if not (recording / "events.csv").exists():
                write(recording, size)
            events, output = f"--events={recording}/events.csv", f"-o={folder}/out"
            costs.append(run(program, "analyze", recording, events, "--quiet", output))
            ratio = f"{costs[1].cpu_s / costs[0].cpu_s:.1f}" if len(costs) == 2 else ""
            print(f"| {', '.join(map(str, size))} | {costs[-1].cpu_s:.1f} | {costs[-1].peak_mb:,.0f} MB | {ratio} |")
        ratios.append(costs[1].cpu_s / costs[0].cpu_s)
    sys.exit(max(ratios) > MOST_RATIO)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--folder", type=Path, default=Path("target/bench"))
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(PAIRS)}")
    arguments = parser.parse_args()
    main(arguments.program, arguments.folder, arguments.names or list(PAIRS))
