"""Times load, detect, group and predict in spikecast, NumPy and pynapple, and checks that all get the same numbers.

    python benches/like_for_like.py [--program target/release/spikecast] [--folder target/bench] [--rounds 5]

It needs idle cores, and the Python package installed. The rivals take turns, since a machine's speed drifts.
"""

import argparse
import json
import math
import statistics
import sys
import timeit
from pathlib import Path
from typing import Any

import numpy as np
from core_analysis import MS, SHUFFLES, Array, around, load, packet_onsets
from measure import Cost, run

HERE = Path(__file__).parent
STAGES = ["load", "detect", "group", "predict"]
# What the command can leave out. It still hashes and checks its input, tests on disjoint trials, and writes a report.
CORE_FLAGS = [
    *(f"--{analysis}=false" for analysis in ("forecast", "tuning", "change", "transfer", "plasticity", "robustness")),
    *("--surrogates=0", "--stability-splits=0", f"--shuffles={SHUFFLES}"),
]


def check_same(summary: dict[str, Any], theirs: dict[str, Any]) -> None:
    """Exact but for the two results that depend on random numbers."""
    packets, prediction = summary["packets"], summary["prediction"]
    pairs = [(packets["count"], theirs["packets"], 0.0), (packets["groups"]["inertia"], theirs["inertia"], 0.05)]
    pairs += [(a, b, 1e-6) for a, b in zip(packets["explained_variance"], theirs["explained"], strict=True)]
    pairs += [
        (prediction[key], theirs[key], share)
        for key, share in (("n_units", 0), ("mean_r", 1e-9), ("null_mean_r", 0.05))
    ]
    if not all(math.isclose(a, b, rel_tol=share) for a, b, share in pairs):
        sys.exit(f"the results differ: {pairs}")


def floors(recording: Path) -> dict[str, float]:
    """Seconds for one thread to pass once over what each stage has to look at: the files, or its spikes' times."""
    ticks, _, onsets, offsets, _ = load(recording)
    starts, ends = np.r_[ticks[0], offsets + 200 * MS], np.r_[onsets, ticks[-1]]

    def read_files() -> None:
        block = bytearray(1 << 18)
        for path in recording.glob("*.npy"):
            with path.open("rb", buffering=0) as file:
                while file.readinto(block):
                    pass

    def near(anchors: Array, start_ms: int, end_ms: int) -> int:
        return len(around(ticks, anchors, start_ms, end_ms)[0])

    spikes = {
        "detect": int((np.searchsorted(ticks, ends) - np.searchsorted(ticks, starts)).sum()),
        "group": near(packet_onsets(ticks, starts, ends), 0, 60),
        "predict": near(onsets, -200, 0) + near(np.r_[onsets, offsets], 15, 40),
    }
    per_spike = min(timeit.repeat(ticks.max, number=1)) / len(ticks)
    return {"load": min(timeit.repeat(read_files, number=1))} | {stage: n * per_spike for stage, n in spikes.items()}


def show_stages(name: str, runs: list[dict[str, float]]) -> None:
    medians = [statistics.median(seconds[stage] for seconds in runs) for stage in STAGES]
    total = statistics.median(sum(seconds.values()) for seconds in runs)
    print(f"| {name} |", *(f"{seconds:.3f} |" for seconds in [*medians, total]))


def main(program: Path, folder: Path, rounds: int) -> None:
    run(sys.executable, HERE / "large_recording.py", program, folder)
    recording, output = folder / "kilosort", folder / "out"
    analyze = [str(program), "analyze", str(recording), f"--events={recording}/events.csv", "--quiet", f"-o={output}"]
    commands = {"the command, whole": analyze, "the command, core": analyze + CORE_FLAGS}
    libraries = ["spikecast", "numpy", "pynapple"]
    commands |= {name: [sys.executable, str(HERE / "core_analysis.py"), name, str(recording)] for name in libraries}

    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for turn in range(rounds):
        for name, command in commands.items():
            # pynapple takes far longer than all the others together.
            if name != "pynapple" or turn % 2 == 0:
                costs[name].append(run(*command))
    summary = json.loads((output / "summary.json").read_text())

    print("| Seconds |", *(f"{stage} |" for stage in [*STAGES, "all four"]))
    for name in libraries:
        results = [json.loads(cost.output) for cost in costs[name]]
        check_same(summary, results[0])
        show_stages(name, [result["seconds"] for result in results])
    show_stages("one pass", [floors(recording)])

    print("\n| Whole process | Wall (s) | Fastest and slowest | CPU (s) | Peak memory | Bytes a spike |")
    for name, runs in costs.items():
        runs.sort()
        cost = runs[len(runs) // 2]
        per_spike = 1e6 * cost.peak_mb / summary["recording"]["n_spikes"]
        spread = f"{runs[0].wall_s:.2f}, {runs[-1].wall_s:.2f}"
        print(
            f"| {name} | {cost.wall_s:.2f} | {spread} | {cost.cpu_s:.2f} | {cost.peak_mb:,.0f} MB | {per_spike:.1f} |"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--folder", type=Path, default=Path("target/bench"))
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    main(arguments.program, arguments.folder, arguments.rounds)
