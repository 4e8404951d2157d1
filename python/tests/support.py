"""What several test files use."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
QUICK = {"shuffles": 99, "trial_shuffles": 99, "surrogates": 19, "sensitivity": False, "robustness": False}


def flags(settings):
    return [f"--{key.replace('_', '-')}={str(value).lower()}" for key, value in settings.items()]


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_folder(first, second):
    first, second = files(first), files(second)
    assert sorted(first) == sorted(second)
    assert [name for name in first if first[name] != second[name]] == []


def assert_same_numbers(first, second):
    """Every table and statistic, leaving out only what says where the recording came from."""
    assert list(first.tables) == list(second.tables)
    expected = dict(second.tables)
    # Bare onsets bring no other columns of the trials.
    expected["trials"] = expected["trials"][first.tables["trials"].columns]
    assert [name for name, table in first.tables.items() if not table.equals(expected[name])] == []
    for key in set(first.summary) - {"name", "inputs", "recording", "warnings"}:
        assert first.summary[key] == second.summary[key], key


def spikes_of(recording):
    return {name: times.tolist() for name, times in recording.spikes.items()}


def observed_of(recording):
    return recording.observed.to_numpy().tolist()
