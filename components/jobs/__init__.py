"""Slow work, off the server's event loop and shared fairly between visitors."""
