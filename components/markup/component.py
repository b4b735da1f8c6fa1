"""What qpoly's own Panel components have in common."""

from panel.custom import JSComponent


def script(function: str) -> str:
    """A module that leaves the work to parts.js. In a host's page, that may arrive after the component."""
    return (
        f"export function render(context) {{ const go = () => window.qpolyParts.{function}(context);"
        ' window.qpolyParts ? go() : addEventListener("qpoly-parts", go, { once: true }) }'
    )


class Component(JSComponent):
    # Its script is `_esm` itself. Panel would search the disk for a bundle, several times for each instance.
    _bundle_path = None
