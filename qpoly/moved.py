"""Module paths that are not where their files are.

Those of earlier releases still import, with a `DeprecationWarning`. A checkout's `components` is `qpoly.components`.
"""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

_READERS = ("binary", "contents", "delimited", "matrix_market", "numbers", "raw", "table", "triplets")
_WIDGETS = {
    **dict.fromkeys(("captions", "html", "prose", "terms"), "markup"),
    **dict.fromkeys(("browser", "context", "history"), "tab"),
    **dict.fromkeys(("article", "lesson_controls", "lesson_text", "presenter"), "course"),
    "sharing": "site",
}
_PACKAGE = Path(__file__).parent

# For each old module, the modules that hold its names now. All are relative to `qpoly`.
MOVED: dict[str, tuple[str, ...]] = {
    "circuits.channel": ("noise.channel",),
    **{f"circuits.{name}": (f"noise.{name}",) for name in ("engines", "histories", "mitigation", "shots", "states")},
    "circuits.trajectory": ("noise.trajectory",),
    "circuits.exports": ("files.scripts",),
    "circuits.exports.payload": ("files.scripts.payload",),
    "circuits.exports.scripts": ("files.scripts.templates",),
    "circuits.exports.synthesis": ("files.scripts.synthesis",),
    "experiments": ("studies",),
    **{f"experiments.{name}": (f"studies.{name}",) for name in ("advice", "curves", "hardware", "published")},
    **{f"experiments.{name}": (f"studies.{name}",) for name in ("sweeps", "tradeoffs", "workers")},
    **{f"experiments.{name}": (f"files.{name}",) for name in ("design_file", "exporting", "sweep_file")},
    "experiments.designs": ("designs.design", "designs.cautions"),
    "experiments.embedding": ("files.scripts.embedding",),
    "experiments.grid": ("studies.grid", "files.sweep_file"),
    "experiments.intake": ("components.model.intake",),
    "experiments.posterior": ("designs.estimate",),
    "experiments.trial": ("designs.evaluation",),
    "polynomials.transforms": ("polynomials.transforms",),
    "problems.files": ("readers",),
    **{f"problems.files.{name}": (f"readers.{name}",) for name in _READERS},
    "problems.files.load": ("readers.load", "readers.arguments"),
    "problems.report": ("readers.report",),
    "problems.sources": ("readers.choice",),
    "components.jobs.clock": ("components.jobs.scheduler",),
    "components.jobs.desk": ("components.jobs.tab_jobs",),
    "components.plots.tips": ("components.plots.tools",),
    "components.widgets.layouts": ("components.widgets.layouts",),
    "components.widgets.visit": ("components.tab.context",),
    **{f"components.widgets.{name}": (f"components.{home}.{name}",) for name, home in _WIDGETS.items()},
    "components.widgets.transport": ("components.widgets.played_sliders",),
    "components.widgets.understood": ("components.markup.fact_sheets",),
}
RENAMED = {
    "Clock": "RedrawScheduler",
    "Deck": "ViewSwitcher",
    "Desk": "TabJobs",
    "Visit": "TabContext",
    "told": "with_default_kappa",
    "without_dust": "without_negligible",
}


def _homes(module: str) -> list[str] | None:
    key = module.removeprefix("qpoly.") if module.startswith("qpoly.") else ""
    return [f"qpoly.{home}" for home in MOVED[key]] if key in MOVED else None


def _names(module: str) -> dict[str, Any]:
    """All that an old module's new homes hold, under the old names too."""
    names = {name: value for home in _homes(module) or () for name, value in vars(import_module(home)).items()}
    names |= {old: names[current] for old, current in RENAMED.items() if current in names}
    return {name: value for name, value in names.items() if not name.startswith("_")}


def forwarder(module: str) -> Callable[[str], Any]:
    """The `__getattr__` for a module that is still there, but has lost or renamed a name or a submodule."""

    def forward(name: str) -> Any:
        if _homes(f"{module}.{name}") is not None:
            return import_module(f"{module}.{name}")
        if name.startswith("_") or not callable((names := _names(module)).get(name)):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        now = f"{names[name].__module__}.{names[name].__qualname__}"
        warnings.warn(f"{module}.{name} is now {now}.", DeprecationWarning, stacklevel=2)
        return names[name]

    return forward


def _folder(name: str) -> Path:
    """A wheel has `assets` and `components` inside `qpoly`, and a checkout has them beside it."""
    is_beside = name in ("assets", "components") and not (_PACKAGE / name).is_dir()
    return (_PACKAGE.parent if is_beside else _PACKAGE) / name


def _has_file(module: str) -> bool:
    first, *rest = module.split(".")[1:]
    return _folder(first).joinpath(*rest).with_suffix(".py").is_file()


class _OtherPaths(MetaPathFinder, Loader):
    """It answers only for qpoly's own names. Another program's `components` is none of them."""

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if fullname in ("qpoly.assets", "qpoly.components"):
            return spec_from_file_location(fullname, _folder(fullname.removeprefix("qpoly.")) / "__init__.py")
        is_second_name = fullname.startswith("components.") and sys.modules["components"].__name__ == "qpoly.components"
        if is_second_name or (_homes(fullname) is not None and not _has_file(fullname)):
            return ModuleSpec(fullname, self, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        """An old module becomes a second name of its first home. An old package stays empty, for its old modules."""
        old, homes = module.__name__, _homes(module.__name__)
        if homes is None:
            sys.modules[old] = import_module(f"qpoly.{old}")
            return
        # The warning is shown only if it points at the program, past this module and the import system.
        frame, level = sys._getframe(), 1
        while frame.f_back and (
            frame.f_globals["__name__"] in (__name__, "qpoly") or "importlib" in frame.f_code.co_filename
        ):
            frame, level = frame.f_back, level + ("importlib._bootstrap" not in frame.f_code.co_filename)
        warnings.warn(f"{old} has moved to {' and '.join(homes)}.", DeprecationWarning, stacklevel=level)
        if not hasattr(home := import_module(homes[0]), "__path__"):
            vars(home).update(_names(old) | vars(home))
            sys.modules[old] = home
        else:
            vars(module)["__getattr__"] = forwarder(old)


def serve_old_paths() -> None:
    # First in line, or the usual finder would load a checkout's `components.dashboard` a second time.
    sys.meta_path.insert(0, _OtherPaths())
