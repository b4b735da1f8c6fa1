"""Questions put to the solvers: designs, error curves, sweeps, the published tables, advice."""
