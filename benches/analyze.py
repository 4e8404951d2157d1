"""Times `spikecast analyze`, `compare`, `plan` and `batch`. It needs idle cores.

    python benches/analyze.py [--program target/release/spikecast] [--folder target/bench] [PART ...]

The parts are `formats`, `scale`, `paper`, `compare`, `plan` and `batch`; without any, all run. The first two write 3 GB of
synthetic recordings to the folder, once.
"""

import argparse
import json
import shutil
import sys
from pathlib import Path

from measure import Cost, median_run, run

PARTS = ["formats", "scale", "paper", "compare", "plan", "batch"]
HERE = Path(__file__).parent


def show(name: str, cost: Cost, note: str = "") -> None:
    print(f"| {name} | {cost.wall_s:.2f} s | {cost.cpu_s:.2f} s | {cost.peak_mb:,.0f} MB | {note} |", flush=True)


def analyze(program: Path, name: str, recording: Path, events: Path, output: Path) -> Cost:
    cost = median_run(
        1 if name == "longer" else 3, program, "analyze", recording, "--events", events, "--quiet", "-o", output
    )
    spikes = json.loads((output / "summary.json").read_text())["recording"]["n_spikes"]
    show(name, cost, f"{spikes:,} spikes, {1e6 * cost.peak_mb / spikes:.1f} bytes each")
    return cost


def formats(program: Path, folder: Path) -> None:
    run(sys.executable, HERE / "large_recording.py", program, folder)
    paths = {"Kilosort": "kilosort", "NWB": "session.nwb", "Parquet": "spikes.parquet", "CSV": "csv/spikes.csv"}
    for name, path in paths.items():
        analyze(program, f"analyze, large, {name}", folder / path, folder / "kilosort/events.csv", folder / "out")


def scale(program: Path, folder: Path) -> None:
    """Each recording beside one that has ten times as much of one thing."""
    run(sys.executable, HERE / "large_recording.py", program, folder, "scale")
    seconds = {}
    for name in ("small", "more-spikes", "more-trials", "kilosort", "longer"):
        seconds[name] = analyze(program, name, folder / name, folder / name / "events.csv", folder / "out").wall_s
    for what, more, fewer in [
        ("spikes", "more-spikes", "small"),
        ("units", "kilosort", "small"),
        ("trials", "more-trials", "small"),
        ("trials, from the large recording", "longer", "kilosort"),
    ]:
        print(f"| Ten times the {what} | {seconds[more] / seconds[fewer]:.1f} times | | | |")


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
    if "formats" in parts:
        formats(program, folder)
    if "scale" in parts:
        scale(program, folder)
    if {"paper", "compare"} & set(parts):
        show("analyze, the paper's size", median_run(5, program, "analyze", folder / "paper", "-o", folder / "out"))
    if "compare" in parts:
        cost = run(program, "compare", folder / "out")
        sizes = len(json.loads((folder / "out/comparison.json").read_text())["separation"]["sizes"]) - 1
        show("compare", cost, f"larger sizes tried: {sizes}")
    if "plan" in parts:
        show("plan", median_run(5, program, "plan", "--quiet", "-o", folder / "plan"))
    if "batch" in parts:
        batch(program, folder)


if __name__ == "__main__":
    main()
