"""One tab: its line to the browser, its history, and what the parts of its pages share."""
