"""How any picture is described, drawn and kept live."""
