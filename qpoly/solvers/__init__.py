"""The solver table, and the solvers that combine densities, polynomials and the noise model."""
