"""`make versions`: the quick tests and a smoke test in the browser, on the lowest and on the newest dependencies.

`ARGS=lowest` or `ARGS=newest` runs one of them, and `PYTHON=python3.14` chooses the interpreter.
"""

import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
REQUIREMENTS = (ROOT / "requirements.txt").read_text().split()
CHOICES = {
    "lowest": [re.sub(r">=([^,]+).*", r"==\1", line) for line in REQUIREMENTS],
    "newest": ["--upgrade", *REQUIREMENTS],
}
SHOWN = ("bokeh", "holoviews", "numpy", "pandas", "panel", "param", "scipy")


def passes(choice):
    home = ROOT / ".venv" / f"{choice}-{sys.version_info.major}.{sys.version_info.minor}"
    if not home.exists():
        venv.create(home, with_pip=True, symlinks=sys.platform != "win32")
    python = home / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    report = f"from importlib.metadata import version; print({choice!r}, *(name + version(name) for name in {SHOWN}))"
    steps = [
        ["-m", "pip", "install", "--quiet", "--prefer-binary", *CHOICES[choice], "--editable", ".[test]"],
        ["-c", report],
        ["-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", "-m", "not slow", "--ignore", "tests/browser"],
        ["-m", "pytest", "-q", "tests/browser/test_smoke.py"],
    ]
    return all(subprocess.run([python, *step], cwd=ROOT, check=False).returncode == 0 for step in steps)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(CHOICES):
        sys.exit(f"unknown choice {', '.join(unknown)}; choose from {', '.join(CHOICES)}")
    if failed := [choice for choice in sys.argv[1:] or CHOICES if not passes(choice)]:
        sys.exit(f"failed on the {' and the '.join(failed)} versions")
