"""The assets folder, which lies beside `components` both in a checkout and in a wheel."""

from functools import cache
from pathlib import Path

ASSETS = Path(__file__).parents[2] / "assets"


@cache
def asset_text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def style_sheet() -> str:
    return "".join(asset_text(name) for name in ("theme.css", "style.css", "controls.css", "lesson.css"))
