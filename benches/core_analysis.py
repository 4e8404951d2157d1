"""The core of `spikecast analyze` with its defaults, in NumPy, in pynapple, or with spikecast's stages for Python.

    python benches/core_analysis.py numpy|pynapple|spikecast KILOSORT_DIR

It loads a Kilosort folder with its events.csv, detects and groups packets, and predicts late responses with 999
shuffles. It prints the results and each stage's seconds as JSON. The first two have no controls, checks or figures.
"""

import importlib
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
RATE = 20_000
MS = RATE // 1000
SHUFFLES = 999


def load(folder: Path) -> tuple[Array, Array, Array, Array, Array]:
    """Spike ticks in time order and their units; onset ticks, offset ticks and stimuli."""
    table = np.loadtxt(folder / "events.csv", delimiter=",", skiprows=1, ndmin=2)
    onsets, offsets = np.rint(table[:, :2].T * RATE).astype(np.int64)
    ticks, units = np.load(folder / "spike_times.npy").view(np.int64), np.load(folder / "spike_clusters.npy")
    return ticks, units, onsets, offsets, table[:, 2].astype(np.int64)


def around(ticks: Array, anchors: Array, start_ms: int, end_ms: int) -> tuple[Array, Array]:
    """The index of each spike in a window around an anchor, and the index of that anchor."""
    first, last = np.searchsorted(ticks, [anchors + start_ms * MS, anchors + end_ms * MS])
    anchor = np.repeat(np.arange(len(anchors)), last - first)
    return np.arange(len(anchor)) + (last - np.cumsum(last - first))[anchor], anchor


def packet_onsets(ticks: Array, starts: Array, ends: Array) -> Array:
    """`starts` and `ends` bound the spontaneous intervals."""
    padded = np.concatenate([[ticks[0] - RATE] * 2, ticks])
    index = np.flatnonzero(ticks[:-14] - padded[:-16] > 30 * MS)
    times = ticks[index[ticks[index + 14] - ticks[index] < 60 * MS]]
    interval = np.searchsorted(starts, times - 30 * MS, side="right") - 1
    taken: list[int] = []
    for onset in times[(interval >= 0) & (times + 60 * MS <= ends[interval])].tolist():
        if not taken or onset - taken[-1] >= 60 * MS:
            taken.append(onset)
    return np.array(taken)


def group(counts: Array, random: np.random.Generator) -> tuple[Array, float]:
    """The variance that three components explain, and the inertia of the best of ten k-means runs on them."""
    centred = counts - counts.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred)
    scores, best = centred @ axes[:, -3:], np.inf
    for _ in range(10):
        centres, nearest = scores[[random.integers(len(scores))]], np.full(len(scores), np.inf)
        while len(centres) < 10:
            nearest = np.minimum(nearest, ((scores - centres[-1]) ** 2).sum(axis=1))
            centres = np.vstack([centres, scores[random.choice(len(scores), p=nearest / nearest.sum())]])
        labels = np.full(len(scores), -1)
        for _ in range(300):
            labels, before = ((centres**2).sum(axis=1) - 2 * scores @ centres.T).argmin(axis=1), labels
            if (labels == before).all():
                break
            sizes = np.maximum(np.bincount(labels, minlength=10), 1)
            centres = np.stack([np.bincount(labels, column, 10) / sizes for column in scores.T], axis=1)
        best = min(best, float(((scores - centres[labels]) ** 2).sum()))
    return variances[:-4:-1] / variances.sum(), best


def predict(baseline: Array, response: Array, trials: Array, random: np.random.Generator) -> tuple[int, float, float]:
    """From counts by unit and bin (-200 to 0 ms), and by unit, condition and bin (15 to 40 ms): n, mean r and chance."""
    resting = baseline / (trials[::2].sum() * 0.005)
    spikes = response.sum(axis=(1, 2))
    threshold = resting.mean(axis=1) + 3 * resting.std(axis=1, ddof=1)
    rates = response[(spikes >= 20) & (spikes / (trials.sum() * 0.025) > threshold)] / trials[:, None]
    early, late, n = rates[:, :, :2], rates[:, :, 3:].sum(axis=2), len(trials)
    # Held-out predictions are linear in the target, so one matrix for each unit serves every shuffle.
    others = np.array([np.delete(np.arange(n), left_out) for left_out in range(n)])
    means = early[:, others].mean(axis=2, keepdims=True)
    weights = (early[:, :, None] - means) @ np.linalg.pinv(early[:, others] - means, rcond=1e-10)
    matrices = np.zeros((len(rates), n, n))
    matrices[:, np.arange(n)[:, None], others] = weights[:, :, 0] + 1 / (n - 1)
    orders = np.vstack([np.arange(n), random.permuted(np.tile(np.arange(n), (SHUFFLES, 1)), axis=1)])
    targets = (late - late.mean(axis=1, keepdims=True))[:, orders.T]
    predicted = (matrices - matrices.mean(axis=1, keepdims=True)) @ targets
    squares = np.einsum("ucs,ucs->us", predicted, predicted) * (targets[:, :, :1] ** 2).sum(axis=1)
    r = (np.einsum("ucs,ucs->us", predicted, targets) / np.sqrt(squares)).mean(axis=0)
    return len(rates), float(r[0]), float(r[1:].mean())


def count_numpy(ticks: Array, units: Array, anchors: Array, labels: Array, window: tuple[int, int, int]) -> Array:
    """Counts by unit, label and bin. The window is its start, its end and its bin, in ms."""
    start, end, width = window
    spike, anchor = around(ticks, anchors, start, end)
    shape = (int(units.max()) + 1, int(labels.max()) + 1, (end - start) // width)
    bins = (ticks[spike] - anchors[anchor] - start * MS) // (width * MS)
    flat = (units[spike].astype(np.int64) * shape[1] + labels[anchor]) * shape[2] + bins
    return np.bincount(flat, minlength=np.prod(shape)).reshape(shape)


class Stopwatch:
    """The seconds of each stage, from the end of the one before it."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = time.perf_counter()

    def lap(self, stage: str) -> None:
        now = time.perf_counter()
        self.seconds[stage] = now - self._last
        self._last = now


def with_spikecast(folder: Path) -> dict[str, Any]:
    sc = importlib.import_module("spikecast")
    sc.defaults()  # Ends the imports.
    watch = Stopwatch()
    recording = sc.read(folder, events=folder / "events.csv")
    watch.lap("load")
    packets = sc.detect_packets(recording, surrogates=0)
    watch.lap("detect")
    groups = sc.group_packets(packets, stability_splits=0).summary
    watch.lap("group")
    prediction = sc.cross_validate(sc.measure_responses(recording), shuffles=SHUFFLES).summary
    watch.lap("predict")
    results = {"packets": len(packets), "explained": groups["explained_variance"], "inertia": groups["inertia"]}
    return results | {key: prediction[key] for key in ("n_units", "mean_r", "null_mean_r")} | {"seconds": watch.seconds}


def with_arrays(library: str, folder: Path) -> dict[str, Any]:
    nap = importlib.import_module(library)
    watch = Stopwatch()
    ticks, units, onsets, offsets, stimuli = load(folder)
    starts, ends = np.r_[ticks[0], offsets + 200 * MS], np.r_[onsets, ticks[-1]]
    if library == "pynapple":
        population = nap.Tsd(ticks / RATE, units).to_tsgroup()
        watch.lap("load")
        spontaneous = nap.IntervalSet(starts / RATE, (ends - 0.5) / RATE)
        pooled = np.rint(population.restrict(spontaneous).to_tsd().t * RATE).astype(np.int64)

        def count(anchors: Array, labels: Array, window: tuple[int, int, int]) -> Array:
            start, end, width = window
            # Half a tick early, so that no spike lies on an edge, and a little short, so that no two windows touch.
            epochs = nap.IntervalSet((anchors + start * MS - 0.5) / RATE, (anchors + end * MS - 0.7) / RATE)
            counts = population.count(width / 1000, epochs, dtype=np.int32).values
            by_anchor = counts.reshape(len(anchors), -1, len(population))
            if labels.max() + 1 < len(labels):
                by_anchor = np.stack([by_anchor[labels == label].sum(axis=0) for label in range(labels.max() + 1)])
            return np.asarray(by_anchor.transpose(2, 0, 1))

    else:
        watch.lap("load")
        pooled = ticks

        def count(anchors: Array, labels: Array, window: tuple[int, int, int]) -> Array:
            return count_numpy(ticks, units, anchors, labels, window)

    random = np.random.default_rng(0)
    packets = packet_onsets(pooled, starts, ends)
    watch.lap("detect")
    explained, inertia = group(count(packets, np.arange(len(packets)), (0, 60, 60))[:, :, 0].T.astype(float), random)
    watch.lap("group")
    anchors, conditions = np.c_[onsets, offsets].ravel(), np.c_[2 * stimuli, 2 * stimuli + 1].ravel()
    baseline = count(onsets, np.zeros_like(onsets), (-200, 0, 5))[:, 0]
    n_units, mean_r, chance = predict(
        baseline, count(anchors, conditions, (15, 40, 5)), np.bincount(conditions), random
    )
    watch.lap("predict")
    results = {"packets": len(packets), "explained": explained.tolist(), "inertia": inertia}
    return results | {"n_units": n_units, "mean_r": mean_r, "null_mean_r": chance, "seconds": watch.seconds}


if __name__ == "__main__":
    library, folder = sys.argv[1], Path(sys.argv[2])
    print(json.dumps(with_spikecast(folder) if library == "spikecast" else with_arrays(library, folder)))
