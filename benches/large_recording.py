"""Writes the synthetic recording of analyze.py in each format: 500 units, 2 hours, about 15 million spikes.

python benches/large_recording.py PROGRAM FOLDER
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


def write_kilosort(folder: Path, ticks: Array, units: Array, events: Array, copies: int) -> None:
    folder.mkdir(exist_ok=True)
    shifts = SECONDS * np.arange(copies)
    np.save(folder / "spike_times.npy", np.concatenate([ticks + np.uint64(shift * RATE) for shift in shifts]))
    np.save(folder / "spike_clusters.npy", np.tile(units, copies))
    (folder / "params.py").write_text(f"sample_rate = {RATE}.0\n")
    rows = np.concatenate([events + [shift, shift, 0] for shift in shifts])
    np.savetxt(folder / "events.csv", rows, fmt="%d", delimiter=",", header="onset,offset,stimulus", comments="")


def main(program: str, folder: Path) -> None:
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
    for name, copies in (("kilosort-10x", 10), ("kilosort", 1)):
        write_kilosort(folder / name, np.rint(seconds[order] * RATE).astype(np.uint64), units[order], events, copies)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
