"""The stages that start from the responses to stimuli."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import require
from .._recording import Recording
from .._settings import defaults
from .base import RESPONSES, Stage, of_recording, run


class Responses(Stage):
    """Trials and rates, from :func:`measure_responses`.

    Its tables are ``units``, ``conditions``, ``trials`` and ``population``. The first two label the arrays' axes.
    """

    @property
    def early_rates(self) -> NDArray[np.float64]:
        """Mean spikes per second in the bins of the early window: unit x condition x bin."""
        return self._handle.arrays()["early_rates"]

    @property
    def late_rates(self) -> NDArray[np.float64]:
        """Mean spikes per second in the late window: unit x condition."""
        return self._handle.arrays()["late_rates"]


def of_responses(responses: Responses) -> list[Stage]:
    require(responses, (Responses,), "responses", "get them from spikecast.measure_responses(recording)")
    return [responses]


def measure_timing(recording: Recording, **settings: Any) -> Stage:
    """When the population's response begins, peaks and ends. The table ``timing`` has its time course.

    >>> 0 < sc.measure_timing(recording).summary["onset_ms"] < 30
    True
    """
    return run(Stage, "measure_timing", "timing", of_recording(recording), (), settings)


def forecast(recording: Recording, **settings: Any) -> Stage:
    """How well early activity forecasts late activity, at the timescale where it does best.

    The table ``scales`` has each timescale, and ``units`` each unit at the best one.
    Settings: ``forecast_onset``, ``min_spikes``, ``alpha``, ``shuffles``, ``seed``.

    >>> sc.forecast(recording, shuffles=99).summary["verdict"]
    'above_chance'
    """
    keys = ("forecast_onset", "min_spikes", "alpha", "shuffles")
    return run(Stage, "forecast", "forecast", of_recording(recording), keys, settings)


def auto_settings(recording: Recording, **settings: Any) -> dict[str, Any]:
    """The settings that ``auto=True`` would choose around the given ones, as keywords for :func:`analyze`.

    >>> chosen = sc.auto_settings(recording, bin=5)
    >>> "early" in chosen, chosen["bin"]
    (True, 5.0)
    """
    stage = run(Stage, "auto_settings", "auto", of_recording(recording), list(defaults()), settings | {"auto": True})
    fitted, chosen = stage.summary["settings"], stage.summary["choices"]["chosen"]
    # Windows that are marked as fitted do not become those of change and tuning, as given ones would.
    return {key: value for key, value in fitted.items() if key in chosen or key in settings} | {"fitted": list(chosen)}


def measure_responses(recording: Recording, **settings: Any) -> Responses:
    """Cuts the recording into trials, and finds each unit's rates and whether it responds.

    Settings: ``auto``, ``early``, ``late``, ``bin``, ``latency``, ``align``, ``align_gap``, ``baseline``,
    ``responsiveness``, ``threshold_sd``, ``min_spikes``.

    >>> responses = sc.measure_responses(recording, align="onset")
    >>> responses.late_rates.shape == (len(responses.units), len(responses.conditions))
    True
    """
    return run(Responses, "measure_responses", "responses", of_recording(recording), RESPONSES, settings)
