"""The five pages. Each is built when it is first opened."""
