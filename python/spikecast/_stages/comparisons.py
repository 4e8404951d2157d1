"""Stages that set one thing against another: stimuli, sets of units, kinds of trial, and states."""

from typing import Any

from .._errors import require
from .._recording import Recording
from .base import PACKET_MODEL, TESTS, Stage, of_recording, run
from .packets import Packets
from .responses import Responses


def tuning(recording: Recording, **settings: Any) -> Stage:
    """How many units respond differently to different stimuli. The table ``units`` has each unit's test.

    Settings: ``response``, ``min_spikes``, ``alpha``, ``shuffles``, ``seed``.

    >>> found = sc.tuning(recording, shuffles=99)
    >>> found.summary["n_tuned"] == int((found.units.q <= 0.05).sum())
    True
    """
    return run(Stage, "tuning", "tuning", of_recording(recording), ("response", "min_spikes", *TESTS), settings)


def between(recording: Recording, source: str, target: str, **settings: Any) -> Stage:
    """What the early responses of the units of ``source`` add to the forecast of those of ``target``.

    Both are conditions on a column of the units, such as ``"area=V1"``.
    Settings: ``forecast_onset``, ``min_spikes``, ``alpha``.

    >>> found = sc.between(recording, "unit<6", "unit>=6")
    >>> {"r2", "ci_r2", "p", "reversed", "swapped"} <= set(found.summary)
    True
    """
    keys = ("source", "target", "forecast_onset", "min_spikes", "alpha")
    for name, condition in (("source", source), ("target", target)):
        require(condition, (str,), name, "give a condition, such as 'area=V1'")
    return run(
        Stage, "between", "between", of_recording(recording), keys, settings | {"source": source, "target": target}
    )


def contrast(responses: Responses | Packets, sides: str, packets: Packets | None = None, **settings: Any) -> Stage:
    """One kind of trial against another, as ``"role=deviant:standard"``, or two states, as ``"state=after:before"``.

    For states, give their ``packets`` too, or only those; grouped ones give transfer as well as their rate. The tables
    are ``course`` and ``units``. Settings: ``alpha``, ``seed``, and those of :func:`fit_predictor`.

    >>> found = sc.contrast(sc.measure_responses(recording), "repeat=1..5:6..10")
    >>> low, high = found.summary["late"]["ci"]
    >>> low < found.summary["late"]["difference"] < high
    True
    """
    require(responses, (Responses, Packets), "responses", "get them from spikecast.measure_responses")
    require(sides, (str,), "sides", "name a column and two of its values, such as 'role=deviant:standard'")
    earlier: list[Stage] = [responses]
    if packets is not None:
        require(packets, (Packets,), "packets", "get them from spikecast.detect_packets or group_packets")
        earlier.append(packets)
    keys = ("contrast", "alpha", *PACKET_MODEL)
    return run(Stage, "contrast", "contrast", earlier, keys, settings | {"contrast": sides})
