"""Runs commands as a reader of the manual would, with the built `ronri` on the path."""

import os
import subprocess
import sys
from pathlib import Path

from pages import ROOT

RONRI = Path(os.environ.get("RONRI", ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/ronri"))


def run(command: str, folder: Path, typed: str = "") -> tuple[int, str]:
    """The exit status, and both outputs together. The reader has no display and no settings."""
    assert RONRI.is_file() and RONRI.name == "ronri", f"{RONRI} is not the built command"
    path = [str(RONRI.absolute().parent), str(Path(sys.executable).parent), os.environ["PATH"]]
    result = subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env={
            "PATH": os.pathsep.join(path),
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "PYTHONPATH": os.environ.get("PYTHONPATH", ""),
        },
        input=typed,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return result.returncode, result.stdout
