"""Models that predict each unit's late rate from its early rates, and their tests."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import require
from .base import PACKET_MODEL, TESTS, Stage, run
from .packets import Groups, Packets
from .responses import Responses, of_responses


class Predictor(Stage):
    """A model of each unit's late rate, from :func:`fit_predictor`."""

    def predict(self, responses: Responses) -> NDArray[np.float64]:
        """The late rates that it expects, in spikes per second: unit x condition. NaN for a unit without a model."""
        return run(Predictions, "predict", "predict", with_predictor(responses, self), (), {}).predicted


class Predictions(Stage):
    """From :func:`cross_validate` or :func:`transfer`. The table ``units`` has each unit's correlation."""

    @property
    def predicted(self) -> NDArray[np.float64]:
        """The predicted late rates, in spikes per second: unit x condition. NaN for a unit that was left out."""
        return self._handle.arrays()["predicted"]


def with_predictor(responses: Responses, predictor: Predictor | None) -> list[Stage]:
    if predictor is None:
        return of_responses(responses)
    require(predictor, (Predictor,), "predictor", "get one from spikecast.fit_predictor")
    return [*of_responses(responses), predictor]


def fit_predictor(source: Responses | Groups, **settings: Any) -> Predictor:
    """Fits the model to responses, or to grouped packets.

    Settings, for packets: ``packet_early``, ``late``, ``bin``, ``min_spikes``.

    >>> responses = sc.measure_responses(recording)
    >>> sc.fit_predictor(responses).predict(responses).shape == responses.late_rates.shape
    True
    """
    require(source, (Responses, Groups), "source", "get one from spikecast.measure_responses or group_packets")
    keys = PACKET_MODEL if isinstance(source, Groups) else ()
    return run(Predictor, "fit_predictor", "predictor", [source], keys, settings)


def cross_validate(responses: Responses, **settings: Any) -> Predictions:
    """Predicts each condition from the others, and tests that against chance.

    Settings: ``alpha``, ``shuffles``, ``seed``.

    >>> sc.cross_validate(sc.measure_responses(recording), shuffles=99).summary["n_conditions"]
    12
    """
    return run(Predictions, "cross_validate", "cross_validate", of_responses(responses), TESTS, settings)


def transfer(predictor: Predictor, responses: Responses, **settings: Any) -> Predictions:
    """Tests a model on responses that it never saw. Settings: ``alpha``, ``shuffles``, ``seed``.

    >>> groups = sc.group_packets(sc.detect_packets(recording, surrogates=0))
    >>> sc.transfer(sc.fit_predictor(groups), sc.measure_responses(recording), shuffles=99).summary["n_conditions"]
    12
    """
    require(predictor, (Predictor,), "predictor", "get one from spikecast.fit_predictor")
    return run(Predictions, "transfer", "transfer", with_predictor(responses, predictor), TESTS, settings)


def single_trials(source: Responses | Packets, **settings: Any) -> Stage:
    """Predicts single trials, or single packets, without averaging. The table ``units`` has each unit's test.

    Settings: ``folds``, ``neighbours``, ``trial_shuffles``, ``alpha``, ``seed``, and for packets those of
    :func:`fit_predictor`.

    >>> sc.single_trials(sc.measure_responses(recording), trial_shuffles=99).units.columns.tolist()
    ['unit', 'r', 'p', 'q']
    """
    require(source, (Responses, Packets), "source", "get one from spikecast.measure_responses or detect_packets")
    keys = ("folds", "neighbours", "trial_shuffles", "alpha", *(PACKET_MODEL if isinstance(source, Packets) else ()))
    return run(Stage, "single_trials", "single_trials", [source], keys, settings)
