"""Test whether neurons predict their own future activity, and learn from the surprise.

>>> import spikecast as sc
>>> recording = sc.synthesize(n_units=12, n_trials=20)  # or sc.read(path), or sc.Recording(spikes, ...)
>>> result = sc.analyze(recording, shuffles=99, sensitivity=False)
>>> result.summary["forecast"]["status"], len(result.units)
('ok', 12)

Keywords are the command's flags, with underscores. Windows are pairs of milliseconds, and times are seconds.
Whatever takes long also takes ``threads`` and ``progress``, and stops on Ctrl-C.
"""

import importlib
import typing

if typing.TYPE_CHECKING:
    from ._api import *
else:
    # The names load on first use, so that the command does not wait for NumPy and pandas.

    def __getattr__(name: str) -> object:
        if name.startswith("_") and name not in ("__all__", "__version__"):
            raise AttributeError(f"module 'spikecast' has no attribute {name!r}")
        api = importlib.import_module("._api", __name__)
        globals().update({public: getattr(api, public) for public in api.__all__}, __all__=api.__all__)
        if name not in globals():
            raise AttributeError(f"module 'spikecast' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")
