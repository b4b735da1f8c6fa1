"""The style sheets, page script, lessons and example files."""
