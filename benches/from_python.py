"""Times the analysis of 15 million spikes from NumPy arrays, beside the same spikes from a Kilosort folder.

    python benches/from_python.py [--folder target/bench/python] [--rounds 5]

It needs Linux, idle cores, and the package installed. Each run is a process of its own, and the three kinds take turns.
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from core_analysis import RATE
from measure import run

import spikecast as sc

SHUFFLES = 999


def write_inputs(folder: Path) -> None:
    """The same spikes as a Kilosort folder, and as each unit's seconds."""
    recording = sc.synthesize(n_units=500, n_trials=600, background_hz=2)
    trains = [np.rint(times * RATE).astype(np.uint64) for times in recording.spikes.values()]
    counts = [len(train) for train in trains]
    ticks = np.concatenate(trains)
    order = np.argsort(ticks, kind="stable")
    (folder / "kilosort").mkdir(parents=True, exist_ok=True)
    np.save(folder / "kilosort/spike_times.npy", ticks[order])
    np.save(folder / "kilosort/spike_clusters.npy", np.repeat(np.arange(len(trains), dtype=np.int32), counts)[order])
    (folder / "kilosort/params.py").write_text(f"sample_rate = {RATE}.0\n")
    np.save(folder / "seconds.npy", ticks / RATE)
    np.save(folder / "counts.npy", counts)
    recording.events.to_csv(folder / "events.csv", index=False)


def memory(field: str) -> int:
    """Bytes of this process: VmRSS now, or VmHWM at the peak."""
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def measure(source: str, folder: Path) -> dict[str, float]:
    """From the arrays or the folder to a saved result."""
    events = pd.read_csv(folder / "events.csv")
    if source == "arrays":
        trains = np.split(np.load(folder / "seconds.npy"), np.cumsum(np.load(folder / "counts.npy"))[:-1])
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, wall, cpu = memory("VmRSS"), time.perf_counter(), time.process_time()
    if source == "arrays":
        recording = sc.Recording(trains, events.onset, events.offset, events.stimulus, sample_rate=RATE)
    else:
        recording = sc.read(folder / "kilosort", events=folder / "events.csv")
    reading_s, reading_bytes = time.process_time() - cpu, memory("VmHWM") - before
    result = sc.analyze(recording, shuffles=SHUFFLES)
    result.save(folder / f"from-{source}")
    n_spikes = result.summary["recording"]["n_spikes"]
    return {
        "wall_s": time.perf_counter() - wall,
        "cpu_s": time.process_time() - cpu,
        "reading_cpu_s": reading_s,
        "reading_bytes_a_spike": reading_bytes / n_spikes,
        "peak_bytes_a_spike": (memory("VmHWM") - before) / n_spikes,
    }


def main(folder: Path, rounds: int) -> None:
    if not (folder / "events.csv").exists():
        write_inputs(folder)
    runs: dict[str, list[dict[str, float]]] = {"arrays": [], "kilosort": [], "command": []}
    command = [sys.executable, "-m", "spikecast", "analyze", f"{folder}/kilosort", f"--events={folder}/events.csv"]
    for _ in range(rounds):
        for source in ("arrays", "kilosort"):
            runs[source].append(json.loads(run(sys.executable, __file__, "--folder", folder, "--one", source).output))
        cost = run(*command, f"--shuffles={SHUFFLES}", "--quiet", "-o", folder / "from-command")
        runs["command"].append({"wall_s": cost.wall_s, "cpu_s": cost.cpu_s})
    results = [sc.load(folder / f"from-{source}") for source in runs]
    if not all(result.units.equals(results[0].units) for result in results):
        sys.exit("the results differ")
    print(f"{results[0].summary['recording']['n_spikes']:,} spikes; medians of {rounds}")
    for source, costs in runs.items():
        print(source, *(f"{key} {statistics.median(cost[key] for cost in costs):.2f}" for key in costs[0]), sep=" | ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--folder", type=Path, default=Path("target/bench/python"))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--one", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        print(json.dumps(measure(arguments.one, arguments.folder)))
    else:
        main(arguments.folder, arguments.rounds)
