"""Polynomials that approximate 1/y, and the densities they are fitted to."""
