"""Settings worth a click, as links. Keys that a preset leaves out return to their defaults."""

_ERRORS = "kappa=3&n=6&eps=0.005&solvers=qsvt,cheb2,cheb3,cup,cap"

PRESETS = {
    "Opening view": "",
    "Paper: optimal polynomials": "kappa=10&n=2&xi=0&spectrum=uniform&solvers=&overlays=best&zoom=1",
    "Paper: Chebyshev construction": "kappa=5&n=7&xi=0&spectrum=uniform&solvers=qsvt,cheb1,cheb2,cheb3",
    "Paper: CUP against Chebyshev": "kappa=10&n=3&eps=0.02&xi=0&spectrum=uniform&solvers=cheb1,cheb2,cheb3,cup",
    "Paper: CAP against CUP and CG": (
        "kappa=10&n=3&eps=0.02&xi=0&spectrum=drawn&clusters=0.18:0.25,0.67:0.75&solvers=cup,cap&overlays=cg"
    ),
    **{
        f"Paper: errors, {spectrum}, ξ = {xi}": f"{_ERRORS}&spectrum={spectrum}&xi={xi}"
        for spectrum in ("uniform", "clustered")
        for xi in (0, 0.0025, 0.005)
    },
    "Paper: error against complexity": f"{_ERRORS}&spectrum=uniform&xi=0.0025&axis=complexity",
    "Paper: hardware experiment": (
        "kappa=8&n=1&eps=0.02&xi=0.02&spectrum=fem&transform=inner&solvers=qsvt,cap&page=paper&section=hardware"
    ),
    "qpoly: noise-aware solvers": "kappa=5&n=3&xi=0.01&spectrum=uniform&solvers=cup,cap,cup-aware,cap-aware",
    "qpoly: mitigation": "kappa=4&n=5&xi=0.03&spectrum=uniform&mitigate=1",
}
