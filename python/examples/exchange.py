"""The posterior of an autologistic model's field and interaction, by the exchange algorithm.

The likelihood's normaliser sums over every state, so ordinary Metropolis cannot be run on a large
graph. The exchange algorithm (Murray, Ghahramani and MacKay, 2006) needs only an exact draw at each
proposal. This graph is small enough to check the answer by enumeration.
"""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

import perfectsim as ps

Array = NDArray[Any]

# Twelve plots in three rows, and whether a species is found in each.
PLOTS = np.arange(12).reshape(3, 4)
EDGES = np.array([pair for line in [*PLOTS, *PLOTS.T] for pair in itertools.pairwise(line)])
OBSERVED = np.array([1, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 1])
# The prior is uniform on a box of the field and the interaction.
LOWER, UPPER = np.array([-3.0, -1.0]), np.array([2.0, 1.5])


def statistics(x: Array) -> Array:
    """The numbers of occupied plots and of occupied pairs, which the two parameters multiply."""
    return np.stack([x.sum(-1), (x[..., EDGES[:, 0]] * x[..., EDGES[:, 1]]).sum(-1)], axis=-1)


def exchange(iterations: int, rng: np.random.Generator) -> Array:
    chain = np.empty((iterations, 2))
    current, observed = np.zeros(2), statistics(OBSERVED)
    for iteration in range(iterations):
        proposal = current + rng.normal(scale=[0.8, 0.5])
        if np.all((proposal > LOWER) & (proposal < UPPER)):
            model = ps.AutoBinomial(edges=EDGES, field=proposal[0], interaction=proposal[1])
            simulated = statistics(model.sample(1, rng=rng)[0])
            # The two unknown normalisers cancel in this ratio.
            if np.log(rng.random()) < (proposal - current) @ (observed - simulated):
                current = proposal
        chain[iteration] = current
    return chain


def enumerated_moments(cells: int = 200) -> tuple[Array, Array]:
    """The posterior's means and mean squares, from all 4096 states and a grid of parameters."""
    states = np.array(list(itertools.product([0, 1], repeat=PLOTS.size)))
    values, counts = np.unique(statistics(states), axis=0, return_counts=True)
    middles = np.linspace(LOWER, UPPER, 2 * cells + 1)[1::2]
    grid = np.array(list(itertools.product(*middles.T)))
    likelihood = np.exp(grid @ statistics(OBSERVED)) / (np.exp(grid @ values.T) @ counts)
    weights = likelihood / likelihood.sum()
    return weights @ grid, weights @ grid**2


def main(iterations: int = 50_000) -> None:
    chain = exchange(iterations, np.random.default_rng(1))
    # The means of long batches are nearly independent, which gives standard errors.
    batches = np.hstack([chain, chain**2]).reshape(50, -1, 4).mean(axis=1)
    estimates, errors = batches.mean(axis=0), batches.std(axis=0, ddof=1) / np.sqrt(len(batches))
    exact = np.concatenate(enumerated_moments())
    names = ["field", "interaction", "field^2", "interaction^2"]
    print(f"{'posterior mean of':18}{'exchange':>18}{'enumeration':>14}")
    for name, estimate, error, truth in zip(names, estimates, errors, exact, strict=True):
        print(f"{name:18}{estimate:9.3f} +- {error:.3f}{truth:14.3f}")
    assert np.all(np.abs(estimates - exact) < 5.5 * errors), "the two answers disagree"


if __name__ == "__main__":
    main()
