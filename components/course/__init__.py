"""A lesson's text and controls, and the presenter."""
