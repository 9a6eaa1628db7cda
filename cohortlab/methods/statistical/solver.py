"""The linear step of least squares, and its covariance, in a time that grows as the years do.

Each stretch of the herd touches the others only through the parameters that it inherits. So the
normal equations are solved from the last stretch back, and the step and the covariance are then
carried forwards, as in a Kalman smoother. The answer is that of one dense solve.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.forward import Layout, Sloped, Stretch

RIDGE = 1e-9  # holds still a parameter that nothing depends on, such as f in a closed season


class Model(Protocol):
    """A herd, and the named terms that say how far a stretch of it is from the data."""

    @property
    def layout(self) -> Layout:
        """The herd's parameters."""

    def terms(self, herd: Stretch) -> dict[str, Sloped]:
        """Each term's misfits and their slopes. Every stretch has the same terms."""


class Trial:
    """One set of parameters, with its misfits. `weights` are an array in the order of `names`."""

    def __init__(self, model: Model, x: Array) -> None:
        self.x, self.stretches = x, list(model.layout.run(x))
        self._terms = [model.terms(stretch) for stretch in self.stretches]
        self.names = list(self._terms[0])
        self.rows = [_Rows.of(terms) for terms in self._terms]
        self.links = [early.handed_to(late) for early, late in pairwise(self.stretches)]
        self.squares = self.by_term([rows.misfits**2 for rows in self.rows])

    @property
    def sizes(self) -> Array:
        """How many misfits each term has."""
        return self.by_term([np.ones(len(rows.term)) for rows in self.rows])

    def by_term(self, values: list[Array]) -> Array:
        """Each term's sum of a value that every misfit of every stretch has."""
        terms = np.concatenate([rows.term for rows in self.rows])
        return np.bincount(terms, np.concatenate(values), len(self.names)).astype(float)

    def misfits(self, name: str) -> Array:
        """One term's misfits, stretch after stretch."""
        return np.concatenate([terms[name][0] for terms in self._terms])

    def joined(self, part: Callable[[Stretch], Array]) -> Array:
        """Something that each stretch has by year, along its last axis, over all the years."""
        return self.join([part(stretch) for stretch in self.stretches])

    def join(self, parts: list[Array]) -> Array:
        """An array for each stretch, by year along its last axis, as one array."""
        pairs = zip(parts, self.stretches, strict=True)
        return np.concatenate([part[..., each.repeated :] for part, each in pairs], axis=-1)

    def weights(self, by_name: Mapping[str, float]) -> Array:
        """Weights by name as an array. A term that is not named has a weight of 1."""
        return np.array([by_name.get(name, 1.0) for name in self.names])


@dataclass(frozen=True)
class _Rows:
    misfits: Array
    slopes: Array
    term: np.ndarray[tuple[int, ...], np.dtype[np.intp]]

    @classmethod
    def of(cls, terms: dict[str, Sloped]) -> "_Rows":
        misfits, slopes = zip(*terms.values(), strict=True)
        term = np.repeat(np.arange(len(terms)), [len(part) for part in misfits])
        return cls(np.concatenate(misfits), np.concatenate(slopes), term)


class Step:
    """The best move from a trial, were its misfits linear, and the covariance that goes with it.

    `moves` holds each stretch's part, `gain` about how far the sum of squares would fall, and
    `steepest` the largest slope of half that sum.
    """

    def __init__(self, trial: Trial, weights: Array, damping: float = 0) -> None:
        self.trial, self.weights, self.damping = trial, weights, damping
        self.gain = self.steepest = 0.0
        self._solved: list[tuple[Array, Array, Array]] = []
        curve, slope = np.zeros((0, 0)), np.zeros(0)  # what the later stretches ask of this one
        for k in range(len(trial.rows) - 1, -1, -1):
            rows = trial.rows[k]
            roots = np.sqrt(weights)[rows.term]
            slopes = rows.slopes * roots[:, None]
            normal, gradient = slopes.T @ slopes, (rows.misfits * roots) @ slopes
            if len(slope):
                normal += trial.links[k].T @ curve @ trial.links[k]
                gradient += slope @ trial.links[k]
            curve, slope = self._eliminate(
                normal, gradient, len(trial.links[k - 1]) if k else 0, damping
            )
        self.moves = [self._solved[0][1]]
        for link, (_, move, follows) in zip(trial.links, self._solved[1:], strict=True):
            inherited = link @ self.moves[-1]
            self.moves.append(np.concatenate([inherited, move + follows @ inherited]))

    def _eliminate(self, normal: Array, gradient: Array, n: int, damping: float) -> Sloped:
        """Solve for a stretch's own parameters in terms of the `n` that it inherits."""
        own = normal[n:, n:]
        inverse = np.asarray(np.linalg.inv(own + (damping + RIDGE) * np.eye(len(own))), float)
        move, follows = -inverse @ gradient[n:], -inverse @ normal[n:, :n]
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
        """The change in the whole herd's parameters."""
        pairs = zip(self.moves, self._solved, strict=True)
        return np.concatenate([move[-len(inverse) :] for move, (inverse, _, _) in pairs])

    def covariances(self) -> Iterator[Array]:
        """The inverse of JᵀJ over each stretch's parameters."""
        covariance = self._solved[0][0]
        yield covariance
        for link, (inverse, _, follows) in zip(self.trial.links, self._solved[1:], strict=True):
            inherited = link @ covariance @ link.T
            across = follows @ inherited
            covariance = np.block([[inherited, across.T], [across, inverse + across @ follows.T]])
            yield covariance

    @cached_property
    def last_covariance(self) -> Array:
        """That of the last stretch."""
        return [*self.covariances()][-1]

    def spread(self, slopes: Callable[[Stretch], Array]) -> Array:
        """The standard error, by year, of anything whose `slopes` each stretch can give."""
        pairs = zip(self.trial.stretches, self.covariances(), strict=True)
        return np.sqrt(self.trial.join([variance(slopes(each), c) for each, c in pairs]))

    def squares_left(self) -> Array:
        """Each term's sum of squares after the move."""
        pairs = zip(self.trial.rows, self.moves, strict=True)
        return self.trial.by_term([(r.misfits + r.slopes @ move) ** 2 for r, move in pairs])

    def leverages(self) -> Array:
        """How many of each term's misfits go into fixing the parameters."""
        pairs = zip(self.trial.rows, self.covariances(), strict=True)
        return self.weights * self.trial.by_term([variance(r.slopes, c) for r, c in pairs])


def variance(slopes: Array, covariance: Array) -> Array:
    """The variance of each quantity that has these slopes."""
    return np.abs(np.einsum("...p,...p->...", slopes @ covariance, slopes))
