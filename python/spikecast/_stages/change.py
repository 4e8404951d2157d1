"""Whether responses changed, by how much and how fast."""

from typing import Any

from .._recording import Recording
from .base import TESTS, Stage, of_recording, run
from .responses import Responses, of_responses


def change(source: Recording | Responses, **settings: Any) -> Stage:
    """Whether the responses changed over the trials: by how much, how fast, for which stimuli and in which units.

    A recording gives the change of the whole response. Its responses give that of their early and late windows too.
    The tables are ``learning_curve``, ``change_stimuli`` and ``change_units``.
    Settings: ``response``, ``phases``, ``alpha``, ``shuffles``, ``seed``.

    >>> found = sc.change(recording, response=(10, 60), shuffles=99)
    >>> {"size", "ci", "p", "half_repeats"} <= set(found.summary["overall"])
    True
    """
    if isinstance(source, Responses):
        # Their trials are in their phases already.
        return run(Stage, "change", "change", of_responses(source), ("response", *TESTS), settings)
    return run(Stage, "change", "change", of_recording(source), ("response", "phases", *TESTS), settings)
