"""The Gauss–Newton step of least squares, and its covariance, in a time linear in the years.

Each block of years touches the others only through the parameters that it inherits. So the
normal equations are solved from the last block back, and the step and the covariance are then
carried forwards, as in a Kalman smoother. The answer is that of one dense solve.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.autodiff import Quantity, value_of
from cohortlab.methods.statistical.forward import ForwardModel, Places, YearBlock

RIDGE = 1e-9  # holds still a parameter that nothing depends on, such as f in a closed season


class Model(Protocol):
    """A population model, and the named terms that say how far it is from the data."""

    @property
    def forward(self) -> ForwardModel:
        """The population model."""

    def terms(self, herd: YearBlock) -> dict[str, Quantity]:
        """Each term's residuals. Every block has the same terms."""


def residuals_at(model: Model, x: Array) -> dict[str, Array]:
    """Each term's residuals, block after block, without the cost of their derivatives."""
    with np.errstate(all="ignore"):
        blocks = [model.terms(block) for block in model.forward.run(x, derivatives=False)]
    return {name: np.concatenate([terms[name].ravel() for terms in blocks]) for name in blocks[0]}


class _Rows(NamedTuple):
    """One block's residuals in a row, their Jacobian, and the term that each belongs to."""

    residuals: Array
    jacobian: Array
    term: Places


class Evaluation:
    """A model at one set of parameters. `squares` and weights are in the order of `names`."""

    def __init__(self, model: Model, x: Array) -> None:
        self.x, self.blocks, self.rows = x, list(model.forward.run(x)), list[_Rows]()
        for block in self.blocks:
            with np.errstate(all="ignore"):  # a closed season has no harvest to divide by
                terms = model.terms(block)
            values = [term.value.ravel() for term in terms.values()]
            jacobians = [term.jacobian.reshape(-1, len(block.x.value)) for term in terms.values()]
            term = np.repeat(np.arange(len(terms)), [len(part) for part in values])
            self.rows.append(_Rows(np.concatenate(values), np.concatenate(jacobians), term))
        self.names = list(terms)
        self.links = [early.handed_to(late).jacobian for early, late in pairwise(self.blocks)]
        self.squares = self.by_term([rows.residuals**2 for rows in self.rows])

    @property
    def sizes(self) -> Array:
        """How many residuals each term has."""
        return self.by_term([np.ones(len(rows.term)) for rows in self.rows])

    def by_term(self, values: list[Array]) -> Array:
        """Each term's sum of a value that every residual of every block has."""
        terms = np.concatenate([rows.term for rows in self.rows])
        return np.bincount(terms, np.concatenate(values), len(self.names)).astype(float)

    def by_year(self, quantity: Callable[[YearBlock], Quantity]) -> Array:
        """The values over all the years of a quantity whose last axis is a block's years."""
        parts = [value_of(quantity(block))[..., block.repeated :] for block in self.blocks]
        return np.concatenate(parts, axis=-1)

    def weights(self, by_name: Mapping[str, float]) -> Array:
        """Weights by name as an array. A term that is not named has a weight of 1."""
        return np.array([by_name.get(name, 1.0) for name in self.names])


class GaussNewtonStep:
    """The best move from the evaluation `at`, were its residuals linear, and its covariance.

    `moves` holds each block's part, `gain` about how far the sum of squares would fall, and
    `steepest` the largest derivative of half that sum.
    """

    def __init__(self, at: Evaluation, weights: Array, damping: float = 0) -> None:
        self.at, self.weights, self.damping = at, weights, damping
        self.gain = self.steepest = 0.0
        self._solved: list[tuple[Array, Array, Array]] = []
        later_normal, later_gradient = np.zeros((0, 0)), np.zeros(0)
        for k in range(len(at.rows) - 1, -1, -1):
            rows = at.rows[k]
            roots = np.sqrt(weights)[rows.term]
            jacobian = rows.jacobian * roots[:, None]
            normal, gradient = jacobian.T @ jacobian, (rows.residuals * roots) @ jacobian
            if len(later_gradient):
                normal += at.links[k].T @ later_normal @ at.links[k]
                gradient += later_gradient @ at.links[k]
            inherited = len(at.links[k - 1]) if k else 0
            later_normal, later_gradient = self._eliminate(normal, gradient, inherited)
        self.moves = [self._solved[0][1]]
        for link, (_, move, follows) in zip(at.links, self._solved[1:], strict=True):
            handed = link @ self.moves[-1]
            self.moves.append(np.concatenate([handed, move + follows @ handed]))

    def _eliminate(self, normal: Array, gradient: Array, n: int) -> tuple[Array, Array]:
        """Solve for a block's own parameters in terms of the `n` that it inherits."""
        own = normal[n:, n:]
        inverse = np.asarray(np.linalg.inv(own + (self.damping + RIDGE) * np.eye(len(own))), float)
        move, follows = -(inverse @ gradient[n:]), -(inverse @ normal[n:, :n])
        self._solved.insert(0, (inverse, move, follows))
        self.gain -= np.float64(move @ gradient[n:])
        self.steepest = max(self.steepest, np.abs(gradient[n:]).max())
        return normal[:n, :n] + normal[:n, n:] @ follows, gradient[:n] + normal[:n, n:] @ move

    @property
    def length(self) -> np.float64:
        """How far the move goes."""
        return np.float64(np.linalg.norm(self.move))

    @cached_property
    def move(self) -> Array:
        """The change in all the parameters."""
        pairs = zip(self.moves, self._solved, strict=True)
        return np.concatenate([move[-len(inverse) :] for move, (inverse, _, _) in pairs])

    @cached_property
    def covariances(self) -> list[Array]:
        """The inverse of JᵀJ over each block's parameters."""
        found = [self._solved[0][0]]
        for link, (inverse, _, follows) in zip(self.at.links, self._solved[1:], strict=True):
            inherited = link @ found[-1] @ link.T
            across = follows @ inherited
            found.append(np.block([[inherited, across.T], [across, inverse + across @ follows.T]]))
        return found

    def standard_errors(self, quantity: Callable[[YearBlock], Quantity]) -> Array:
        """By the delta method, over all the years, for a quantity as in `Evaluation.by_year`."""
        covariance = dict(zip(self.at.blocks, self.covariances, strict=True))
        return np.sqrt(self.at.by_year(lambda b: variance(quantity(b).jacobian, covariance[b])))

    def squares_left(self) -> Array:
        """Each term's sum of squares after the move."""
        pairs = zip(self.at.rows, self.moves, strict=True)
        return self.at.by_term([(r.residuals + r.jacobian @ move) ** 2 for r, move in pairs])

    def leverages(self) -> Array:
        """How many of each term's residuals go into fixing the parameters."""
        pairs = zip(self.at.rows, self.covariances, strict=True)
        return self.weights * self.at.by_term([variance(r.jacobian, c) for r, c in pairs])


def variance(jacobian: Array, covariance: Array) -> Array:
    """The variance of each quantity that has these derivatives."""
    return np.abs(np.einsum("...p,...p->...", jacobian @ covariance, jacobian))
