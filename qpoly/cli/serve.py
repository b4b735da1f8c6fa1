import argparse
import os
import socket
import sys
from functools import partial
from importlib import import_module
from pathlib import Path

from .. import limits, progress
from ..errors import InputError
from ..studies.lifetime import exit_with
from . import flags
from .console import showing_progress

_ROUTES = "qpoly.components.server.routes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=flags.number, default=5006, help="default: 5006")
    parser.add_argument("--address", default="127.0.0.1", help="default: this machine only")
    parser.epilog = "Any other flag goes to `panel serve`, such as --show, --allow-websocket-origin and --basic-auth."


def _forks(passed_on: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="qpoly serve", add_help=False)
    parser.add_argument("--num-procs", type=int, default=1)
    return parser.parse_known_args(passed_on)[0].num_procs != 1


def _prepared_app(forks: bool) -> Path:
    """The script to serve, with the slow start done now and not during the first visit."""
    with showing_progress(), progress.stage("loading the dashboard"):
        dashboard = import_module("qpoly.components.dashboard")
    # A pool does not survive a fork, which copies none of its threads.
    dashboard.warm_up(start_workers=not forks)
    import_module(_ROUTES).compress_ahead()
    return Path(str(dashboard.__file__)).with_name("app.py")


def panel_arguments(app: Path, address: str, port: int, passed_on: list[str]) -> list[str]:
    hosts = [f"--allow-websocket-origin={host}:{port}" for host in ("localhost", "127.0.0.1")] if port else []
    # A closed tab is let go within seconds, so that its work stops and its memory returns.
    tidying = ["--check-unused-sessions=2000", "--unused-session-lifetime=30000"]
    # Bokeh refuses a page that took more than five minutes to load.
    patience = "--session-token-expiration=1800"
    home = app.parent if (app.parent / "assets").is_dir() else app.parents[1]
    login = f"--basic-login-template={home / 'assets' / 'login.html'}"
    own = [login, f"--plugins={_ROUTES}", f"--address={address}", f"--port={port}", *hosts, *tidying, patience]
    return ["serve", str(app), *own, *passed_on]


def run(options: argparse.Namespace) -> None:
    port = limits.whole_number("port", options.port, 0, 65535)
    try:
        family = socket.AF_INET6 if ":" in options.address else socket.AF_INET
        socket.create_server((options.address, port), family=family).close()
    except OSError as failure:
        cause = os.strerror(failure.errno) if failure.errno and failure.errno > 0 else "unknown address"
        raise InputError(
            f"cannot listen on {limits.shown(options.address)}, port {port} ({cause}); try another --port."
        ) from None
    from panel.command import main

    forks = _forks(options.panel_flags)
    if forks and hasattr(os, "register_at_fork"):
        # Tornado's copies of the server would outlive it, and keep the port and their workers.
        os.register_at_fork(after_in_child=partial(exit_with, os.getpid()))
    sys.argv = ["panel", *panel_arguments(_prepared_app(forks), options.address, port, options.panel_flags)]
    main()
