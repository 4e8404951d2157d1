"""The public names."""

from ._days import JoinedRecording, join
from ._display import Figure, Finding
from ._errors import Error, InputError, NotApplicable, SettingsError, SpikecastWarning
from ._jobs import analyze, compare, experiments, load, plan, simulate
from ._native import __version__
from ._plot import Panel
from ._recording import Inspection, Recording, SyntheticRecording, inspect, read
from ._results import Comparison, Plan, Result, Simulation, SplitResult
from ._settings import defaults
from ._stages.base import Stage
from ._stages.change import change
from ._stages.comparisons import between, contrast, tuning
from ._stages.learning import learning_effect, measure_changes, measure_pilot, plasticity, sensitivity, specificity
from ._stages.packets import Groups, Packets, detect_packets, group_packets
from ._stages.prediction import Predictions, Predictor, cross_validate, fit_predictor, single_trials, transfer
from ._stages.responses import Responses, auto_settings, forecast, measure_responses, measure_timing
from ._studies import Study, batch, draft_manifest, merge, pool
from ._synth import synthesize, virtual_recording

__all__ = [
    "Comparison",
    "Error",
    "Figure",
    "Finding",
    "Groups",
    "InputError",
    "Inspection",
    "JoinedRecording",
    "NotApplicable",
    "Packets",
    "Panel",
    "Plan",
    "Predictions",
    "Predictor",
    "Recording",
    "Responses",
    "Result",
    "SettingsError",
    "Simulation",
    "SpikecastWarning",
    "SplitResult",
    "Stage",
    "Study",
    "SyntheticRecording",
    "__version__",
    "analyze",
    "auto_settings",
    "batch",
    "between",
    "change",
    "compare",
    "contrast",
    "cross_validate",
    "defaults",
    "detect_packets",
    "draft_manifest",
    "experiments",
    "fit_predictor",
    "forecast",
    "group_packets",
    "inspect",
    "join",
    "learning_effect",
    "load",
    "measure_changes",
    "measure_pilot",
    "measure_responses",
    "measure_timing",
    "merge",
    "plan",
    "plasticity",
    "pool",
    "read",
    "sensitivity",
    "simulate",
    "single_trials",
    "specificity",
    "synthesize",
    "transfer",
    "tuning",
    "virtual_recording",
]
