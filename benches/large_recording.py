"""Writes the large synthetic recording in each format: 500 units, 2 hours, about 15 million spikes.

    python benches/large_recording.py PROGRAM FOLDER [scale]

With `scale`, it also writes `small`, which holds a tenth of the units; `more-spikes` and `more-trials`, which are that
with ten times as much of one thing; and `longer`, the large one ten times over. What is there already is kept.
"""

import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pyarrow.csv
import pyarrow.parquet
from core_analysis import RATE, Array

SECONDS = 7_201


def write_kilosort(folder: Path, ticks: Array, units: Array, events: Array, copies: int = 1) -> None:
    folder.mkdir(exist_ok=True)
    shifts = SECONDS * np.arange(copies)
    np.save(folder / "spike_times.npy", np.concatenate([ticks + np.uint64(shift * RATE) for shift in shifts]))
    np.save(folder / "spike_clusters.npy", np.tile(units, copies))
    (folder / "params.py").write_text(f"sample_rate = {RATE}.0\n")
    rows = np.concatenate([events + [shift, shift, 0] for shift in shifts])
    np.savetxt(folder / "events.csv", rows, fmt="%d", delimiter=",", header="onset,offset,stimulus", comments="")


def write_formats(program: str, folder: Path) -> None:
    size = ["--n-units", "500", "--n-trials", "600", "--background-hz", "2"]
    subprocess.run([program, "synth", *size, "-o", folder / "csv"], check=True)
    spikes, table = (pyarrow.csv.read_csv(folder / "csv" / name) for name in ("spikes.csv", "events.csv"))
    pyarrow.parquet.write_table(spikes, folder / "spikes.parquet")
    seconds, units = spikes["time"].to_numpy(), spikes["unit"].to_numpy().astype(np.int32) - 1
    stimuli = np.unique(table["stimulus"].to_numpy(), return_inverse=True)[1]
    events = np.c_[table["onset"].to_numpy(), table["offset"].to_numpy(), stimuli]
    with h5py.File(folder / "session.nwb", "w") as file:
        file.attrs["nwb_version"] = "2.7.0"
        file["units/id"], file["units/spike_times_index"] = np.arange(500), np.cumsum(np.bincount(units))
        file["units/spike_times"] = seconds[np.argsort(units, kind="stable")]
    order = np.argsort(seconds, kind="stable")
    write_kilosort(folder / "kilosort", np.rint(seconds[order] * RATE).astype(np.uint64), units[order], events)


def write_sizes(folder: Path) -> None:
    ticks, units = (np.load(folder / f"kilosort/spike_{name}.npy") for name in ("times", "clusters"))
    events = np.loadtxt(folder / "kilosort/events.csv", delimiter=",", skiprows=1)
    is_kept = units < 50
    write_kilosort(folder / "small", ticks[is_kept], units[is_kept], events)
    write_kilosort(folder / "more-spikes", ticks, units // 10, events)
    write_kilosort(folder / "more-trials", ticks[is_kept], units[is_kept], events, copies=10)
    write_kilosort(folder / "longer", ticks, units, events, copies=10)


if __name__ == "__main__":
    program, folder = sys.argv[1], Path(sys.argv[2])
    if not (folder / "kilosort/events.csv").exists():
        write_formats(program, folder)
    if "scale" in sys.argv[3:] and not (folder / "longer/events.csv").exists():
        write_sizes(folder)
