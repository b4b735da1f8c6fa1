"""The controls, tables and figures that pages are made of."""
