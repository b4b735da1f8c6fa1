"""One visitor's state, and the data derived from it. Nothing here draws or holds a widget."""
