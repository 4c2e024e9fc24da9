"""Simulation envelopes of Besag's L function, to judge two models of one point pattern.

Exact draws are independent, and follow the model itself. So if the model is true, the pattern is as
likely to have any rank among them, and the Monte Carlo test has exactly its stated level.
"""

import numpy as np
from numpy.typing import NDArray

import perfectsim as ps

Floats = NDArray[np.float64]

DISTANCES = np.linspace(0.01, 0.12, 12)


def centred_l(pattern: Floats) -> Floats:
    """L(r) - r on the unit square. It is near 0 for a Poisson pattern, and below for repulsion."""
    first, second = np.triu_indices(len(pattern), 1)
    gaps = np.abs(pattern[first] - pattern[second])
    # The translation correction makes up for the pairs that the window cuts.
    weights = 1 / np.prod(1 - gaps, axis=1)
    ripley = (np.hypot(*gaps.T) <= DISTANCES[:, None]) @ weights / len(weights)
    return np.asarray(np.sqrt(ripley / np.pi) - DISTANCES)


def judge(pattern: Floats, model: ps.Strauss, seed: int) -> float:
    """Prints the envelope of 199 draws, and returns the p-value of the largest deviation."""
    curves = np.array([centred_l(each) for each in [pattern, *model.sample(199, seed=seed)]])
    lowest, highest = curves[1:].min(axis=0), curves[1:].max(axis=0)
    print(f"{'r':>6}{'lowest':>10}{'observed':>10}{'highest':>10}")
    for r, low, observed, high in zip(DISTANCES, lowest, curves[0], highest, strict=True):
        mark = "" if low <= observed <= high else "  outside"
        print(f"{r:6.2f}{low:10.4f}{observed:10.4f}{high:10.4f}{mark}")
    deviations = np.abs(curves - curves.mean(axis=0)).max(axis=1)
    return float(np.mean(deviations >= deviations[0]))


def main() -> dict[str, float]:
    strauss = ps.Strauss(intensity=150, gamma=0.1, radius=0.05)
    # A draw stands in for data here. Any array with the columns x and y will do.
    [pattern] = strauss.sample(1, seed=1)
    models = {"Poisson": ps.Strauss(intensity=len(pattern), gamma=1), "Strauss": strauss}
    p_values = {}
    for name, model in models.items():
        print(f"\n{name} model, for a pattern of {len(pattern)} points")
        p_values[name] = judge(pattern, model, seed=2)
        print(f"p = {p_values[name]:.3f}")
    return p_values


if __name__ == "__main__":
    main()
