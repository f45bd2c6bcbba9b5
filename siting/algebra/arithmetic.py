"""What each operation of a formula does to float32 arrays. NaN is missing, and stays missing."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np

from siting.algebra import exponentials

Operation = Callable[..., Any]
S = TypeVar("S")


class Apply(NamedTuple):
    """Replace the last values by an operation's result."""

    operation: str
    operands: int


def _with_gaps_of(values: np.ndarray, *operands: np.ndarray) -> np.ndarray:
    """As float32, and missing where any operand is."""
    result = np.asarray(values, np.float32)
    for operand in operands:
        if np.isnan(np.min(operand)):
            result = np.where(np.isnan(operand), np.float32(np.nan), result)
    return result


def _test(compare: Operation) -> Operation:
    return lambda *operands: _with_gaps_of(compare(*operands), *operands)


def _is_among(values: np.ndarray, *choices: np.ndarray) -> np.ndarray:
    return reduce(np.logical_or, (values == choice for choice in choices))


def _finite(values: np.ndarray) -> np.ndarray:
    """Or else `1 / 0 > 5` would hold."""
    endless = np.isinf(values)
    return np.where(endless, np.float32(np.nan), values) if endless.any() else values


def _precisely(function: Operation) -> Operation:
    """In float32, the last digit of these may differ between machines, and with a cell's place in its tile."""
    return lambda *operands: _finite(np.asarray(function(*(np.float64(each) for each in operands)), np.float32))


def _power(base: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))  # NumPy's NaN ^ 0 is 1


def _where(condition: np.ndarray, if_so: np.ndarray, if_not: np.ndarray) -> np.ndarray:
    return _with_gaps_of(np.where(condition != 0, if_so, if_not), condition)


def _sum(*operands: np.ndarray) -> np.ndarray:
    return reduce(np.add, operands)


OPERATIONS: dict[str, Operation] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda top, bottom: _finite(np.divide(top, bottom)),
    "%": np.mod,
    "^": _precisely(_power),
    "negative": np.negative,
    "<": _test(np.less),
    "<=": _test(np.less_equal),
    ">": _test(np.greater),
    ">=": _test(np.greater_equal),
    "==": _test(np.equal),
    "!=": _test(np.not_equal),
    "in": _test(_is_among),
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
    "not": _test(np.logical_not),
    "where": _where,
    "min": lambda *operands: reduce(np.minimum, operands),
    "max": lambda *operands: reduce(np.maximum, operands),
    "sum": _sum,
    "mean": lambda *operands: _sum(*operands) / np.float32(len(operands)),
    "clip": lambda values, least, greatest: np.minimum(np.maximum(values, least), greatest),
    "abs": np.abs,
    "floor": np.floor,
    "round": lambda values: np.floor(values + np.float32(0.5)),
    "sqrt": np.sqrt,
    "exp": lambda values: _finite(exponentials.exp(values)),
    "log": lambda values: _finite(exponentials.log(values)),
    "log10": _precisely(np.log10),
    "sin": _precisely(lambda degrees: np.sin(np.radians(degrees))),
    "cos": _precisely(lambda degrees: np.cos(np.radians(degrees))),
    "tan": _precisely(lambda degrees: np.tan(np.radians(degrees))),
    "asin": _precisely(lambda ratio: np.degrees(np.arcsin(ratio))),
    "acos": _precisely(lambda ratio: np.degrees(np.arccos(ratio))),
    "atan": _precisely(lambda ratio: np.degrees(np.arctan(ratio))),
    "atan2": _precisely(lambda y, x: np.degrees(np.arctan2(y, x))),
}


def calculate(program: Iterable[Apply | float | S], read: Callable[[S], np.ndarray]) -> np.ndarray:
    """Run numbers, sources and operations in postfix order. What has no finite result is missing."""
    stack: list[Any] = []
    with np.errstate(all="ignore"):
        for step in program:
            if isinstance(step, Apply):
                stack[-step.operands :] = [OPERATIONS[step.operation](*stack[-step.operands :])]
            else:
                stack.append(np.float32(step) if isinstance(step, float) else read(step))
    return _finite(stack.pop())
