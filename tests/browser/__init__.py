"""The dashboard in Chromium. As a package, its tests share one browser and one server."""
