"""Forward-mode automatic differentiation, for models that are written in plain numpy.

A `Dual` is an array that carries its derivatives by every parameter, and applies the chain rule
at each operation. A model runs unchanged on plain arrays, for its values alone.

>>> x = Dual(np.array([2.0, 3.0]), np.eye(2))
>>> product = x[0] * np.log(x[1])
>>> product.jacobian.round(3).tolist()  # ln 3, and 2/3
[1.099, 0.667]
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from cohortlab.common.arguments import Array

Quantity: TypeAlias = Any  # a number, an array or a Dual

_PARTIALS: dict[np.ufunc, tuple[Callable[..., Any], ...]] = {  # of the result r, by each input
    np.add: (lambda r, a, b: 1.0, lambda r, a, b: 1.0),
    np.subtract: (lambda r, a, b: 1.0, lambda r, a, b: -1.0),
    np.multiply: (lambda r, a, b: b, lambda r, a, b: a),
    np.divide: (lambda r, a, b: 1 / b, lambda r, a, b: -r / b),
    np.maximum: (lambda r, a, b: a >= b, lambda r, a, b: a < b),
    np.negative: (lambda r, a: -1.0,),
    np.exp: (lambda r, a: r,),
    np.expm1: (lambda r, a: r + 1,),
    np.log: (lambda r, a: 1 / a,),
    np.sqrt: (lambda r, a: 0.5 / r,),
}


class Dual(NDArrayOperatorsMixin):
    """A `value`, and its `jacobian`, which has one more axis at the end, for the parameters.

    The Jacobian is kept as `scale` times `tangent`, where `scale` has no axis for the parameters.
    An operation on one Dual then changes only the scale, which halves the time of a fit.
    """

    __slots__ = ("_scale", "_tangent", "value")

    def __init__(self, value: Array, tangent: Array, scale: Quantity = None) -> None:
        self.value, self._tangent, self._scale = value, tangent, scale

    @property
    def jacobian(self) -> Array:
        """The derivative of each value by each parameter."""
        if self._scale is not None:
            self._tangent, self._scale = self._times(1.0), None
        if self._tangent.shape[:-1] != self.value.shape:
            shape = *self.value.shape, self._tangent.shape[-1]
            self._tangent = np.broadcast_to(self._tangent, shape)
        return self._tangent

    def _times(self, factor: Quantity) -> Array:
        scale = factor if self._scale is None else factor * self._scale
        if isinstance(scale, float) and scale == 1:
            return self._tangent
        return np.asarray(scale)[..., None] * self._tangent

    def __getitem__(self, key: Any) -> Dual:
        key = key if isinstance(key, tuple) else (key,)
        return Dual(self.value[key], self.jacobian[(*key, slice(None))])

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **_: Any) -> Dual:
        values = [value_of(x) for x in inputs]
        result = ufunc(*values)
        chain = [
            (x, partial(result, *values))
            for x, partial in zip(inputs, _PARTIALS[ufunc], strict=True)
            if isinstance(x, Dual)
        ]
        if len(chain) == 2:
            (a, by_a), (b, by_b) = chain
            return Dual(result, a._times(by_a) + b._times(by_b))
        factor = chain[0][1]
        return Dual(result, self._tangent, factor if self._scale is None else factor * self._scale)

    def __array_function__(self, function: Any, _: Any, args: Any, options: Any) -> Dual:
        """A linear function acts on the Jacobian as on the values. Count its axes from 0."""
        if function is np.tensordot:  # with constant weights on the left
            weights, axes = args[0], options["axes"]
            rows = weights.reshape(*weights.shape[:-axes], -1)
            shape = weights.shape[:-axes] + self.value.shape[axes:]
            value, jacobian = (
                rows @ x.reshape(rows.shape[-1], -1) for x in (self.value, self.jacobian)
            )
            return Dual(value.reshape(shape), jacobian.reshape(*shape, -1))
        if function is np.cumsum:
            return Dual(np.cumsum(self.value, **options), np.cumsum(self.jacobian, **options))
        if function not in (np.stack, np.concatenate):
            raise NotImplementedError(f"Dual has no rule for {function.__name__}.")
        size = self._tangent.shape[-1]
        parts = [x if isinstance(x, Dual) else Dual(x, np.zeros((*x.shape, size))) for x in args[0]]
        values, jacobians = [x.value for x in parts], [x.jacobian for x in parts]
        return Dual(function(values, **options), function(jacobians, **options))


def value_of(x: Quantity) -> Quantity:
    """A quantity without its derivatives."""
    return x.value if isinstance(x, Dual) else x
