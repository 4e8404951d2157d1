"""Threads, progress, Ctrl-C, and the package as a whole."""

import doctest
import multiprocessing
import pickle
import pkgutil
import re
import signal
import subprocess
import sys
import threading
from importlib import import_module

import nbclient
import nbformat
import pytest

import spikecast as sc
from spikecast import _native
from support import QUICK, ROOT

# Far more than can end while a test runs.
ENDLESS = {"shuffles": 1_000_000, "surrogates": 100_000}


def test_ctrl_c_stops_a_call_and_the_next_one_works(recording, result):
    def press_ctrl_c(stage, done, steps):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        sc.analyze(recording, **ENDLESS, progress=press_ctrl_c)
    assert sc.analyze(recording, **QUICK).summary == result.summary


def test_other_threads_run_meanwhile_and_a_signal_gets_through(recording):
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        sc.analyze(recording, **ENDLESS, progress=False)


def test_progress_goes_to_a_function_whose_exception_stops_the_work(recording):
    def stop_once_under_way(stage, done, steps):
        if 0 < done <= steps:
            raise LookupError(stage)

    with pytest.raises(LookupError, match="[a-z]"):
        sc.analyze(recording, **ENDLESS, progress=stop_once_under_way)


def test_a_terminal_gets_a_bar_that_is_cleared(recording, capsys, monkeypatch):
    monkeypatch.setattr("spikecast._call.QUIET_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    sc.analyze(recording, **QUICK)
    assert re.fullmatch(r"(\r\w[^\r]*)+\r +\r", capsys.readouterr().err)


def summary_of(recording):
    return sc.analyze(recording, **QUICK, threads=2).summary


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_forked_process_can_work_after_its_parent_has(recording, result):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(summary_of, [recording]).get(timeout=300) == result.summary


def test_a_panic_is_an_ordinary_exception(recording):
    with pytest.raises(RuntimeError, match="has a bug"):
        _native.run_stage(_native.Call(1, None), '{"stage": "pilot"}', recording._handle, [], "{}", 0)


def test_only_numpy_and_pandas_are_imported():
    script = "import sys, spikecast; spikecast.Recording({'a': [0.1, 0.2]}); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pynapple", "pynwb", "neo", "spikeinterface", "polars", "IPython", "scipy"} & set(imported)


def test_the_command_does_not_wait_for_them():
    script = "import sys, spikecast.__main__; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_package_has_the_command_with_its_exit_status():
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "spikecast", *arguments], capture_output=True, text=True, check=False
        )

    assert run("--version").stdout == f"spikecast {sc.__version__}\n"
    assert [run("inspect", "no-such-file").returncode, run("--no-such-flag").returncode] == [1, 2]


@pytest.mark.parametrize(
    "name", ["spikecast", *(found.name for found in pkgutil.walk_packages(sc.__path__, "spikecast."))]
)
def test_the_examples_in_the_docstrings_hold(name, recording, result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"sc": sc, "recording": recording, "result": pickle.loads(pickle.dumps(result))}
    assert doctest.testmod(import_module(name), extraglobs=names).failed == 0


def test_the_tutorial_runs_and_shows_a_figure(tmp_path):
    notebook = nbformat.read(ROOT / "python/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, kernel_name="python3", resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/svg+xml" in data for data in shown)
    assert (tmp_path / "tutorial-output/result/report.html").exists()
