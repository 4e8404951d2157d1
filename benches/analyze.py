"""Times `spikecast analyze`, `compare` and `batch`, the first beside NumPy and pynapple. It needs idle cores.

    python benches/analyze.py [--program target/release/spikecast] [--folder target/bench] [PART ...]

The parts are `baselines`, `formats`, `scale`, `paper`, `compare` and `batch`; without any, all run. The first three
write 3 GB of synthetic recordings to the folder, once.
"""

import argparse
import json
import math
import shutil
import sys
from pathlib import Path
from typing import Any

from measure import Cost, median_run, run

PARTS = ["baselines", "formats", "scale", "paper", "compare", "batch"]
HERE = Path(__file__).parent


def show(name: str, cost: Cost, note: str = "") -> None:
    print(f"| {name} | {cost.wall_s:.2f} s | {cost.cpu_s:.2f} s | {cost.peak_mb:,.0f} MB | {note} |", flush=True)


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


def large(program: Path, folder: Path, parts: list[str]) -> None:
    if not (folder / "kilosort/events.csv").exists():
        run(sys.executable, HERE / "large_recording.py", program, folder)

    def analyze(name: str, recording: str, events: str = "kilosort", shuffles: int = 999, rounds: int = 5) -> Cost:
        flags = ["--events", str(folder / events / "events.csv"), "--shuffles", str(shuffles), "--quiet"]
        cost = median_run(rounds, program, "analyze", folder / recording, *flags, "-o", folder / "out")
        spikes = json.loads((folder / "out/summary.json").read_text())["recording"]["n_spikes"]
        show(name, cost, f"{spikes:,} spikes, {1e6 * cost.peak_mb / spikes:.0f} bytes each")
        return cost

    ours = analyze("spikecast, Kilosort", "kilosort")
    if "baselines" in parts:
        for library in ("numpy", "pynapple"):
            cost = median_run(3, sys.executable, HERE / "core_analysis.py", library, folder / "kilosort")
            check_same(json.loads((folder / "out/summary.json").read_text()), json.loads(cost.output))
            show(library, cost, f"{cost.wall_s / ours.wall_s:.1f} times spikecast's time")
    if "formats" in parts:
        analyze("spikecast, 9,999 shuffles", "kilosort", shuffles=9_999, rounds=3)
        for name, recording in (("NWB", "session.nwb"), ("Parquet", "spikes.parquet"), ("CSV", "csv/spikes.csv")):
            analyze(f"spikecast, {name}", recording, rounds=3)
    if "scale" in parts:
        analyze("spikecast, ten times as long", "kilosort-10x", "kilosort-10x", rounds=3)


def batch(program: Path, folder: Path) -> None:
    # The short run comes twice, to show how far the machine's speed drifts meanwhile.
    for n in (20, 200, 20):
        rows = "".join(f"r{at},animal{at % 10},paper\n" for at in range(n))
        (folder / "manifest.csv").write_text(f"id,animal,recording\n{rows}")
        shutil.rmtree(folder / "study", ignore_errors=True)
        cost = run(program, "batch", folder / "manifest.csv", "-o", folder / "study", "--quiet")
        show(f"batch of {n}", cost, f"report of {(folder / 'study/report.html').stat().st_size / 1e6:.2f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--program", type=Path, default=Path("target/release/spikecast"))
    parser.add_argument("--folder", type=Path, default=Path("target/bench"))
    arguments = parser.parse_args()
    parts, program, folder = arguments.parts or PARTS, arguments.program, arguments.folder
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    run(program, "synth", "-o", folder / "paper")
    print("| | Wall | CPU | Peak memory | |\n|---|--:|--:|--:|---|")
    if set(parts) & set(PARTS[:3]):
        large(program, folder, parts)
    if {"paper", "compare"} & set(parts):
        show("analyze, the paper's size", median_run(5, program, "analyze", folder / "paper", "-o", folder / "out"))
    if "compare" in parts:
        cost = run(program, "compare", folder / "out")
        sizes = len(json.loads((folder / "out/comparison.json").read_text())["separation"]["sizes"]) - 1
        show("compare", cost, f"larger sizes tried: {sizes}")
    if "batch" in parts:
        batch(program, folder)


if __name__ == "__main__":
    main()
