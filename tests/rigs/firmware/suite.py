"""Runs the checks of a rig, each in a folder of its own."""

import shutil
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from board import Failure
from host import Host


def run_checks(rig: str, names: Mapping[str, Any], wanted: str, pixplan: Path, cache: Path) -> int:
    """Calls each `check_` function of `names` whose name holds `wanted`. Gives the exit status."""
    chosen = {
        name.removeprefix("check_"): check
        for name, check in names.items()
        if name.startswith("check_") and wanted in name
    }
    failed = 0
    for name, check in chosen.items():
        start, folder = time.monotonic(), cache / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        try:
            check(Host(pixplan, folder))
            print(f"ok      {name} ({time.monotonic() - start:.0f} s)", flush=True)
        except Failure as failure:
            failed += 1
            print(f"FAILED  {name}: {failure}", flush=True)
    print(f"{rig}: {len(chosen) - failed} passed, {failed} failed")
    return 0 if chosen and not failed else 1
