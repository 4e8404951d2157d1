"""What the commands do."""

import json
import os
from pathlib import Path
from typing import Any, overload

from numpy.typing import ArrayLike

from . import _native
from ._call import Progress, running
from ._errors import InputError, NotApplicable, require, warn
from ._folder import scratch
from ._recording import PathLike, Recording
from ._results import Comparison, Plan, Result, Simulation, SplitResult
from ._rule import Rule, named
from ._settings import as_seed, check_names, defaults, for_analysis, group_labels, plain, spell
from ._studies import Study

MAKE_A_RECORDING = "make one with spikecast.Recording(spikes, ...) or spikecast.read(path)"
MAKE_A_RESULT = "get one from spikecast.analyze or spikecast.load"


@overload
def analyze(recording: Recording, *, split_by: None = None, **settings: Any) -> Result: ...
@overload
def analyze(recording: Recording, *, split_by: str, **settings: Any) -> SplitResult: ...
def analyze(
    recording: Recording,
    *,
    split_by: str | None = None,
    groups_from: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = True,
    **settings: Any,
) -> Result | SplitResult:
    """The whole analysis, with the numbers of ``spikecast analyze``.

    A part that does not apply to the recording is no error: its ``status`` in the summary is ``"skipped"``.

    Parameters
    ----------
    split_by
        A column of the units' metadata, such as ``"area"``. Each group of units is then analysed as a population.
    groups_from
        A group for each packet, in place of those that k-means would find.
    seed
        Of all random numbers. The result does not depend on ``threads``.
    **settings
        The command's flags, which :func:`defaults` lists. ``auto=True`` fits those that are not given to the recording.

    Examples
    --------
    >>> result = sc.analyze(recording, late=(30, 50), shuffles=99, sensitivity=False)
    >>> result.summary["prediction"]["status"]
    'ok'
    """
    require(recording, (Recording,), "recording", MAKE_A_RECORDING)
    options = json.dumps(for_analysis(settings, "analyze"))
    labels = None if groups_from is None else group_labels(groups_from)
    extras = {"seed": as_seed(seed), "groups": labels, "split_by": split_by}
    with scratch() as folder, running(threads, progress) as call:
        _native.analyze(call, recording._handle, options, extras, folder)
        result = (Result if split_by is None else SplitResult)(*_native.read_folder(folder))
    warn(warning for warning in result.warnings if warning not in recording.warnings)
    return result


def load(folder: PathLike) -> Any:
    """Opens a folder that the command or ``save`` wrote, in this version or an earlier one.

    It gives a :class:`Result`, or whichever of :class:`SplitResult`, :class:`Study`, :class:`Plan` and
    :class:`Simulation` the folder holds.

    >>> result.save("result")
    >>> sc.load("result").summary == result.summary
    True
    """
    path = Path(folder).expanduser()
    # A group of a split result has no list of files of its own.
    if path.absolute().parent.name == "groups" and path.is_dir() and not (path / ".spikecast.json").exists():
        whole = load(path.absolute().parent.parent)
        for group in whole.summary.get("groups", []):
            if group["folder"] == f"groups/{path.absolute().name}":
                return whole.results[group["group"]]
    command, files = _native.read_folder(path)
    try:
        loaded = _of_kind(path, command, files)
        loaded.summary  # noqa: B018 - it is parsed now, to fail now
    except (KeyError, json.JSONDecodeError, UnicodeDecodeError) as cause:
        raise InputError(f"cannot use the result in {path}\n  it is damaged: {cause}\n  run it again") from None
    return loaded


def _of_kind(path: Path, command: str, files: dict[str, bytes]) -> Result | SplitResult | Study | Plan | Simulation:
    if command in ("analyze", "demo"):
        return (SplitResult if "groups.csv" in files else Result)(command, files)
    if command == "batch":
        return Study(command, files, path.absolute())
    if command == "plan":
        return Plan(command, files)
    if command == "simulate":
        return Simulation(command, files)
    cause = f"it holds the output of `spikecast {command}`"
    raise InputError(f"cannot use the result in {path}\n  {cause}\n  open a recording with spikecast.read")


def compare(
    result: Result,
    *,
    rule: Rule | None = None,
    rule_name: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **settings: Any,
) -> Comparison:
    """Finds which learning rule an analysed recording looks like, as ``spikecast compare`` does.

    Like the command, it adds the comparison to ``result``, so that ``save`` and :func:`pool` have it. The seed is the
    analysis's own unless one is given. It raises :class:`NotApplicable` with too few trials or responsive units.

    Parameters
    ----------
    rule
        A rule of your own, to weigh beside the built-in ones. It is a function of ``(early, late)``, two arrays of
        evoked rates in spikes/s with a row for each unit and a column for each stimulus. It returns the change of the
        late responses, or a tuple of the early and the late change. Only the pattern matters, not its scale.
    rule_name
        What the report calls it, in place of the function's name. In the tables it is ``own``.

    Examples
    --------
    >>> comparison = sc.compare(result, simulations=20, larger=False)
    >>> round(float(comparison.rules.weight.sum()), 6)
    1.0
    >>> sc.compare(result, rule=lambda early, late: late**2, simulations=20, larger=False).own_rule["twin"]
    'hebbian'
    """
    require(result, (Result,), "result", MAKE_A_RESULT)
    options = json.dumps(spell(settings, defaults("compare"), "compare"))
    seed = as_seed(result.summary["seed"] if seed is None else seed)
    own_rule = None if rule is None else named(rule, rule_name)
    with result._on_disk() as folder, running(threads, progress) as call:
        _native.compare(call, folder, options, seed, own_rule)
        compared = Result(*_native.read_folder(folder))
    comparison = Comparison(compared)
    if comparison.summary["status"] == "skipped":
        reason, remedy = comparison.summary["reason"], comparison.summary["remedy"]
        raise NotApplicable(f"cannot compare learning rules\n  {reason}\n  {remedy}", reason, remedy)
    result._files = compared._files
    result.tables.update({name: table for name, table in compared.tables.items() if name == "virtual_recordings"})
    warn(comparison.warnings)
    return comparison


def plan(
    pilot: Result | None = None,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = True,
    **settings: Any,
) -> Plan:
    """The units, stimuli, trials and animals that it takes to show an effect of size ``k``, as ``spikecast plan``.

    The units fire like those of ``pilot``, or as keywords such as ``early_hz`` say.

    >>> sc.plan(k=1.0, units=30, stimuli=[6, 12], runs=10).plan.shape[0]
    2
    """
    base = defaults("plan")
    if pilot is not None:
        require(pilot, (Result,), "pilot", MAKE_A_RESULT)
        with pilot._on_disk() as folder:
            base = json.loads(_native.plan_settings(folder))
    population = base.pop("population")
    for key, value in spell(settings, base | population, "plan").items():
        (population if key in population else base)[key] = value
    with scratch() as folder, running(threads, progress) as call:
        _native.plan(call, json.dumps(base | {"population": population}), as_seed(seed), folder)
        return Plan(*_native.read_folder(folder))


def experiments() -> dict[str, dict[str, Any]]:
    """The simulations that :func:`simulate` runs, by name, each with its source, presets and settings.

    >>> "stdp-window" in sc.experiments()
    True
    """
    return {experiment["name"]: experiment for experiment in json.loads(_native.experiments())}


def simulate(
    experiment: str,
    *,
    preset: str | None = None,
    quick: bool = False,
    data: PathLike | None = None,
    recording: Recording | None = None,
    checkpoint: PathLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = True,
    **settings: Any,
) -> Simulation:
    """Runs a published simulation, as ``spikecast simulate`` does.

    Parameters
    ----------
    preset
        Other published settings to start from.
    quick
        Cuts the run down to about a minute or less.
    data
        The folder that holds MNIST or CIFAR-10. Without it, experiments that need them download them once.
    recording
        For the experiment that real spikes drive.
    checkpoint
        A file in which training on images is saved as it goes, and from which it resumes.
    **settings
        Those that :func:`experiments` lists for it.

    Examples
    --------
    >>> sc.simulate("stdp-window", tau_m=20, quick=True).window.columns.tolist()
    ['tau_m_ms', 'delay_ms', 'weight_ratio']
    """
    known = experiments()
    check_names([experiment], known, "simulate", "experiment")
    check_names(settings, [setting["key"] for setting in known[experiment]["settings"]], "simulate")
    request = {key: plain(key, value) for key, value in settings.items() if value is not None}
    request |= {"experiment": experiment, "preset": preset, "quick": quick}
    if recording is not None:
        require(recording, (Recording,), "recording", MAKE_A_RECORDING)
    inputs = {
        "seed": as_seed(seed),
        "data": None if data is None else os.path.abspath(os.path.expanduser(data)),
        "checkpoint": None if checkpoint is None else os.path.expanduser(checkpoint),
        "recording": None if recording is None else recording._handle,
    }
    with scratch() as folder, running(threads, progress) as call:
        _native.simulate(call, json.dumps(request), inputs, folder)
        simulation = Simulation(*_native.read_folder(folder))
    warn(simulation.warnings)
    return simulation
