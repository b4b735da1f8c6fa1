"""A custom Panel component that is cheap to build, because every tab has dozens."""

from typing import Any

from panel.custom import JSComponent


class LightComponent(JSComponent):
    """Its script is `_esm` itself, and nothing ever changes the definition of one instance's parameters."""

    # Panel would search the disk for a compiled bundle, several times for each instance.
    _bundle_path = None

    def __init__(self, **params: Any) -> None:
        # Param would copy all thirty definitions for each instance.
        type(self)._param__private.disable_instance_params = True
        super().__init__(**params)
