"""Runs the checks of mishaps.py, but for those that are named as open.

python .ci/mishaps.py FOLDER_WITH_MISHAPS BINARY [OPEN_CHECK ...]
"""

import runpy
import sys
from pathlib import Path

folder, binary, *left_out = sys.argv[1:]
checks = {check.__name__: check for check in runpy.run_path(str(Path(folder) / "mishaps.py"))["CHECKS"].values()}
if unknown := set(left_out) - set(checks):
    sys.exit(f"no such checks: {', '.join(sorted(unknown))}")
n_failed = 0
for name, check in checks.items():
    if name in left_out:
        print(f"{name}: open, and not run")
    elif check(binary):
        print(f"{name}: holds")
    else:
        print(f"{name}: FAILS")
        n_failed += 1
sys.exit(n_failed > 0)
