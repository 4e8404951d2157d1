"""Whether responses change with surprise, by how much, and what else could explain it."""

from typing import Any

from .base import TESTS, Stage, run
from .prediction import Predictor, with_predictor
from .responses import Responses, of_responses


def plasticity(responses: Responses, predictor: Predictor | None = None, **settings: Any) -> Stage:
    """Tests surprise against change within units, and across units too if there is a model fitted to packets.

    The table ``units`` has each unit's values. Settings: ``alpha``, ``shuffles``, ``seed``.

    >>> sc.plasticity(sc.measure_responses(recording), shuffles=99).summary["within_units"]["status"]
    'ok'
    """
    return run(Stage, "plasticity", "plasticity", with_predictor(responses, predictor), TESTS, settings)


def learning_effect(responses: Responses, predictor: Predictor | None = None, **settings: Any) -> Stage:
    """The share ``k`` of the starting surprise that became change, with its interval and upper limit.

    It is measured within units, or across units if a ``predictor`` is given, which works with one stimulus.

    >>> {"k", "ci_k", "upper_k"} <= set(sc.learning_effect(sc.measure_responses(recording)).summary)
    True
    """
    return run(Stage, "learning_effect", "effect", with_predictor(responses, predictor), (), settings)


def specificity(responses: Responses, **settings: Any) -> Stage:
    """Tests whether change follows surprise in a way that sharpening and its kin do not explain. Settings: ``alpha``.

    >>> 0 < sc.specificity(sc.measure_responses(recording)).summary["p"] <= 1
    True
    """
    return run(Stage, "specificity", "specificity", of_responses(responses), ["alpha"], settings)


def sensitivity(responses: Responses, predictor: Predictor | None = None, **settings: Any) -> Stage:
    """The smallest ``k`` that this recording would show 8 times in 10, found by planting effects in it.

    It is that of the test across units if a ``predictor`` is given. Settings: ``alpha``, ``seed``.

    >>> found = sc.sensitivity(sc.measure_responses(recording))
    """
    return run(Stage, "sensitivity", "sensitivity", with_predictor(responses, predictor), ["alpha"], settings)


def measure_changes(responses: Responses, **settings: Any) -> Stage:
    """What changed over the session: gain, adaptation, sharpening or drift. Settings: ``alpha``.

    >>> list(sc.measure_changes(sc.measure_responses(recording)).tables)
    ['time_course', 'tuning_change']
    """
    return run(Stage, "measure_changes", "changes", of_responses(responses), ["alpha"], settings)


def measure_pilot(responses: Responses, **settings: Any) -> Stage:
    """How the units fire and are tuned. ``summary["population"]`` holds keywords for :func:`plan`.

    >>> "early_hz" in sc.measure_pilot(sc.measure_responses(recording)).summary["population"]
    True
    """
    return run(Stage, "measure_pilot", "pilot", of_responses(responses), (), settings)
