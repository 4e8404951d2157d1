"""Recordings whose truth is known."""

import json
from typing import Any

import pandas as pd

from . import _native
from ._call import running
from ._errors import require
from ._recording import Recording, SyntheticRecording
from ._results import Result
from ._settings import as_seed, defaults, spell


def synthesize(
    world: str = "surprise", *, seed: int = 0, threads: int | None = None, **design: Any
) -> SyntheticRecording:
    """A synthetic recording, as from ``spikecast synth``, whose help lists the worlds and the design's keywords.

    >>> recording = sc.synthesize("static", n_units=8, n_stimuli=4, n_trials=10)
    >>> len(recording.units), len(recording.events)
    (8, 40)
    """
    settings = spell(design | {"world": world}, defaults("synth"), "synthesize")
    with running(threads, False) as call:
        native, days, text = _native.synthesize(call, json.dumps(settings), as_seed(seed))
    recording = SyntheticRecording._of(native)
    planted = json.loads(text)
    recording.planted_packets = pd.DataFrame(planted["packets"], columns=["onset_s", "group"])
    recording.truth = planted["truth"]
    recording.days = [Recording._of(day) for day in days]
    neurons = pd.RangeIndex(1, len(planted["tracking"]) + 1, name="neuron")
    recording.tracking = pd.DataFrame(planted["tracking"], neurons, [f"day{day + 1}" for day in range(len(days))])
    return recording


def virtual_recording(like: Result, rule: str, *, seed: int = 0, threads: int | None = None) -> Recording:
    """A recording with the stimuli, units and rates of an analysed one, from a circuit that learns under ``rule``.

    >>> len(sc.virtual_recording(result, "gain").events) == len(recording.events)
    True
    """
    require(like, (Result,), "like", "get one from spikecast.analyze or spikecast.load")
    with like._on_disk() as folder, running(threads, False) as call:
        return Recording._of(_native.virtual_recording(call, folder, rule, as_seed(seed)))
