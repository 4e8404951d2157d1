"""Small synthetic recordings, and the command, against which Python's numbers are compared."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import spikecast as sc
from support import QUICK


@pytest.fixture(scope="session")
def recording():
    return sc.synthesize(n_units=20, n_trials=40)


@pytest.fixture(scope="session")
def result(recording):
    return sc.analyze(recording, **QUICK)


@pytest.fixture(scope="session")
def tables(recording, tmp_path_factory):
    """The recording as a folder of tidy tables."""
    folder = tmp_path_factory.mktemp("recording") / "tables"
    recording.save(folder)
    return folder


@pytest.fixture(scope="session")
def command():
    """Runs the program that SPIKECAST names, or else the package's own command."""
    program = [os.environ["SPIKECAST"]] if "SPIKECAST" in os.environ else [sys.executable, "-m", "spikecast"]

    def run(*arguments, check=True):
        done = subprocess.run([*program, *map(str, arguments)], capture_output=True, text=True, check=False)
        assert done.returncode == 0 or not check, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def real_recordings():
    if "SPIKECAST_TEST_DATA" not in os.environ:
        pytest.skip("SPIKECAST_TEST_DATA names no folder of real recordings")
    return Path(os.environ["SPIKECAST_TEST_DATA"]) / "recordings"
