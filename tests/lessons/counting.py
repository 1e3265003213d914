"""Numbers that remember how they were computed, so that the products in a result can be counted."""

import math
import operator
from types import FunctionType, SimpleNamespace

import numpy as np


class Counted(float):
    __array_ufunc__ = None  # or NumPy would take it for a plain float, and lose its history

    def __new__(cls, value, operands=(), *, product=False):
        number = super().__new__(cls, value)
        number.operands, number.product = operands, product
        return number

    def __neg__(self):
        return Counted(-float(self), (self,))

    def __abs__(self):
        return Counted(abs(float(self)), (self,))

    def __pow__(self, power):
        return Counted(float(self) ** power, (self,), product=True)

    def conjugate(self):
        return self

    @property
    def real(self):
        return self


def _define(name, *, product):
    def apply(left, right):
        if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
            return np.frompyfunc(apply, 2, 1)(np.array(left, object), np.array(right, object))
        value = getattr(operator, name)(float(left), float(right))
        return Counted(value, (left, right), product=product)

    setattr(Counted, f"__{name}__", apply)
    setattr(Counted, f"__r{name}__", lambda right, left: apply(left, right))


_define("add", product=False)
_define("sub", product=False)
_define("mul", product=True)
_define("truediv", product=True)


def counted(values):
    return np.frompyfunc(Counted, 1, 1)(values)


def products_in(results):
    """The multiplications, divisions and roots on which these numbers depend, each once."""
    seen, waiting = {}, list(np.array(results, object).flat)
    while waiting:
        number = waiting.pop()
        if isinstance(number, Counted) and id(number) not in seen:
            seen[id(number)] = number
            waiting += number.operands
    return sum(number.product for number in seen.values())


def _sqrt(number):
    return Counted(math.sqrt(number), (number,), product=True)


_MATH = SimpleNamespace(**vars(math) | {"sqrt": _sqrt})
_NUMPY = SimpleNamespace(**vars(np) | {"zeros": lambda shape: counted(np.zeros(shape))})


def uncompiled(loop):
    """A compiled loop and all that it calls, as plain Python that keeps numbers ``Counted``."""
    scope = loop.function.__globals__ | {"math": _MATH, "np": _NUMPY}
    scope |= {name: uncompiled(callee) for name, callee in loop.callees.items()}
    return FunctionType(loop.function.__code__, scope)
