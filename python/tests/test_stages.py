"""Each stage, run alone, gives what the whole analysis gives."""

import pickle

import numpy as np
import pytest

import spikecast as sc
from support import QUICK, assert_same_numbers


def assert_part_of(stage, whole):
    assert whole["status"] == "ok"
    assert stage.summary == {key: whole[key] for key in stage.summary}


@pytest.fixture(scope="module")
def responses(recording):
    return sc.measure_responses(recording)


@pytest.fixture(scope="module")
def groups(recording):
    return sc.group_packets(sc.detect_packets(recording, surrogates=19))


def test_timing_and_forecast(recording, result):
    assert_part_of(sc.measure_timing(recording), result.summary["timing"])
    forecast = sc.forecast(recording, shuffles=99)
    assert_part_of(forecast, result.summary["forecast"])
    np.testing.assert_array_equal(forecast.scales["r2"], result.forecast["r2"])


def test_responses_and_prediction(responses, result):
    assert responses.trials.equals(result.trials)
    np.testing.assert_array_equal(responses.late_rates.ravel(), result.responses["late_hz"])
    predictions = sc.cross_validate(responses, shuffles=99)
    assert_part_of(predictions, result.summary["prediction"])
    np.testing.assert_array_equal(predictions.predicted.ravel(), result.responses["prediction_hz"])


def test_packets_and_transfer(recording, responses, groups, result):
    assert groups.table.equals(result.packets)
    assert_part_of(sc.detect_packets(recording, surrogates=19), result.summary["packets"])
    assert_part_of(sc.transfer(sc.fit_predictor(groups), responses, shuffles=99), result.summary["transfer"])


def test_learning(responses, groups, result):
    whole, predictor = result.summary["plasticity"], sc.fit_predictor(groups)
    alone = sc.plasticity(responses, predictor, shuffles=99).summary
    assert (alone["within_units"], alone["across_units"]) == (whole["within_units"], whole["across_units"])
    assert_part_of(sc.learning_effect(responses), whole["effect"])
    assert_part_of(sc.learning_effect(responses, predictor), whole["effect_across_units"])
    assert_part_of(sc.specificity(responses), whole["specific"])
    assert sc.measure_changes(responses).summary["depth"]["size"] == whole["changes"]["depth"]["size"]
    change = sc.change(responses, shuffles=99)
    assert_part_of(change, result.summary["change"])
    assert change.change_units["q"].equals(result.change_units["q"])
    assert_part_of(sc.measure_pilot(responses), whole["pilot"])


def test_single_trials_and_sensitivity(recording, responses):
    whole = sc.analyze(recording, **QUICK | {"single_trial": "always", "sensitivity": True}).summary
    assert_part_of(sc.single_trials(responses, trial_shuffles=99), whole["single_trial"])
    assert_part_of(sc.sensitivity(responses), whole["plasticity"]["sensitivity"])


def test_auto_reaches_the_stages_and_their_successors(recording):
    whole = sc.analyze(recording, auto=True, **QUICK)
    responses = sc.measure_responses(recording, auto=True)
    groups = sc.group_packets(sc.detect_packets(recording, auto=True, surrogates=0))
    assert_part_of(sc.cross_validate(responses, shuffles=99), whole.summary["prediction"])
    assert_part_of(sc.transfer(sc.fit_predictor(groups), responses, shuffles=99), whole.summary["transfer"])
    assert sc.analyze(recording, **sc.auto_settings(recording), **QUICK).units.equals(whole.units)


def test_packets_and_groups_can_be_given(recording, groups, result):
    packets = sc.detect_packets(recording, onsets=groups.table["onset_s"])
    regrouped = sc.group_packets(packets, labels=groups.table["group"])
    assert regrouped.table[["onset_s", "group", "pc1"]].equals(groups.table[["onset_s", "group", "pc1"]])
    assert sc.analyze(recording, groups_from=result.packets["group"], **QUICK).units.equals(result.units)


def test_what_does_not_apply_is_data_in_the_whole_and_an_exception_in_a_stage(recording):
    no_events = sc.Recording(recording.spikes)
    result = sc.analyze(no_events, **QUICK)
    assert result.summary["prediction"]["status"] == "skipped"
    assert result.trials.empty
    for attempt in (lambda: sc.measure_responses(no_events), lambda: sc.compare(result), lambda: sc.plan(result)):
        with pytest.raises(sc.NotApplicable, match="no stimulus events") as caught:
            attempt()
        assert pickle.loads(pickle.dumps(caught.value)).remedy == caught.value.remedy != ""


def test_a_setting_of_another_stage_is_refused(recording):
    with pytest.raises(sc.SettingsError, match="no keyword 'early'"):
        sc.detect_packets(recording, early=(5, 25))


def test_recordings_results_and_stages_survive_pickling(recording, result, groups):
    recording_again, result_again, groups_again = pickle.loads(pickle.dumps((recording, result, groups)))
    assert recording_again.planted_packets.equals(recording.planted_packets)
    assert sc.analyze(recording_again, **QUICK).html == result.html
    assert_same_numbers(result_again, result)
    assert groups_again.table.equals(groups.table)
