"""From a polynomial to a circuit, and from a circuit to noisy measurements."""
