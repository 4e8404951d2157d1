"""Figures on matplotlib axes, units by their numbers, and errors in Python's own words."""

import io
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import spikecast as sc
from spikecast._errors import with_keywords
from support import QUICK

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_every_figure_is_drawn_with_the_labels_of_its_svg(result):
    assert len(result.figures) >= 10
    for figure in result.figures.values():
        drawn = figure.plot()
        assert len(drawn.axes) == len(figure.panels)
        for ax in drawn.axes:
            assert ax.get_xlabel() in figure.svg.replace("&apos;", "'")
            assert ax.lines or ax.collections


def test_a_panel_holds_the_numbers_of_the_tables_on_the_users_own_axes(result):
    _, axes = plt.subplots(1, 3)
    assert result.figures["prediction"].plot(axes) is axes[0].figure
    points = result.responses.dropna(subset="prediction_hz")[["prediction_hz", "late_hz"]]
    np.testing.assert_allclose(axes[0].lines[-1].get_xydata(), points)
    with pytest.raises(ValueError, match="2 axes for 3 panels"):
        result.figures["prediction"].plot(axes[:2])


def test_a_raster_holds_each_trials_spikes_and_a_number_finds_its_unit(recording, result):
    ax = result.plot_raster(np.int64(3))
    start, end = ax.get_xlim()
    drawn = max(ax.lines, key=lambda line: len(line.get_xdata())).get_xydata()[::3]
    trials = recording.events.set_index("stimulus").loc[[label.get_text() for label in ax.get_yticklabels()]]
    lags = [np.round(1000 * (recording.spikes[3] - onset), 6) for onset in trials.onset]
    expected = [(lag, row) for row, own in enumerate(lags) for lag in own[(own >= start) & (own < end)]]
    assert len(expected) > 100
    np.testing.assert_allclose(drawn, expected, atol=(end - start) / 2048, rtol=0)
    with pytest.raises(KeyError, match="no unit is called 300"):
        result.plot_raster(300)


def test_a_units_mean_response_is_that_of_its_counts(recording, result):
    ax = result.unit_panels("3")["response"].plot()
    times, rates = ax.lines[-1].get_xydata()[:-1].T
    width = times[1] - times[0]
    trials = recording.events.stimulus == legend(ax)[-1]
    counts = recording.counts(ax.get_xlim(), width)[trials, recording.units.unit.tolist().index("3")]
    np.testing.assert_allclose(rates, 1000 * np.nanmean(counts, axis=0) / width, atol=np.ptp(rates) / 250)
    assert {"early", "late", "baseline"} <= set(legend(ax))


def test_binned_units_are_heat_maps_and_names_stay_text():
    names = ["_a", r"$\nonsense$"]
    values = np.random.default_rng(0).normal(size=(20, 3, 8))
    values[0, 0, 0] = np.nan
    recording = sc.Recording(values, bins=np.arange(-200, 700, 100), stimuli=names * 10)
    figure = sc.analyze(recording, **QUICK).plot_unit(recording.units.unit[0])
    figure.savefig(io.BytesIO(), format="pdf")
    assert figure.axes[0].collections[0].get_array().count() == 20 * 8 - 1
    assert {"_a", r"\$\nonsense\$"} <= set(legend(figure.axes[1]))


def test_one_call_gives_the_papers_figures_at_a_journals_width(result):
    figure = result.plot_paper_figures(width_mm=174)
    assert figure.get_figwidth() * 25.4 == pytest.approx(174)
    assert [text.get_text() for ax in figure.axes for text in ax.texts] == ["4a", "4b", "5b", "6a", "6b", "6c"]


def test_titles_and_captions_do_not_come_from_the_page(result):
    bare = sc.Result("analyze", result._files | {"report.html": b""})
    assert (repr(bare), bare.methods, bare.figures) == (repr(result), result.methods, result.figures)
    assert "\n\n" in bare.methods


def test_matplotlib_is_needed_only_to_draw():
    code = "import sys, spikecast; spikecast.Result; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pass --time-unit ms, or --sample-rate HZ", 'pass time_unit="ms", or sample_rate=HZ'),
        ("Try --auto. Or set --shuffles 99 or more", "Try auto=True. Or set shuffles=99 or more"),
        ("give them with --events as a file", "give them with `events` as a file"),
        ("set --forecast true", "set forecast=True"),
        ('no column "--auto" in data/--auto or --events.csv', 'no column "--auto" in data/--auto or --events.csv'),
    ],
)
def test_flags_become_keywords(text, expected):
    assert with_keywords(text) == expected


def test_an_error_names_the_keyword(recording):
    with pytest.raises(sc.SettingsError, match="shuffles") as raised:
        sc.analyze(recording, shuffles=3)
    assert "--" not in str(raised.value)
