"""`exp` and `log` of float32 arrays, by series in float64 that vectorise.

NumPy's float32 functions differ in the last digit between machines, and its float64 ones are several times as slow.
"""

import math

import numpy as np

from siting._kernel import inner, kernel

_LOG_2 = math.log(2)
_FRACTION_BITS, _BIAS = 52, 1023  # of a float64
_WHOLE = 2.0**_FRACTION_BITS  # from here on, a float64's last bits count whole numbers
_BEYOND_FLOAT32 = 110.0  # e to this power overflows, and its inverse is 0
_ROOT_OF_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ONE = _BIAS << _FRACTION_BITS
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(12, -1, -1))  # within 1e-15
_ARTANH_SERIES = tuple(1 / odd for odd in range(17, 0, -2))  # within 2e-15


def exp(values: np.ndarray) -> np.ndarray:
    """Return e to the power of some values, as float32."""
    result = np.empty(np.shape(values), np.float32)
    _exp(np.asarray(values, np.float32).ravel(), result.reshape(-1))
    return result


def log(values: np.ndarray) -> np.ndarray:
    """Return natural logarithms as float32: minus infinity of 0, and NaN of a negative number."""
    result = np.empty(np.shape(values), np.float32)
    _log(np.asarray(values, np.float32).ravel(), result.reshape(-1))
    return result


@inner
def _series(terms: tuple[float, ...], x: float) -> float:
    total = terms[0]
    for power in range(1, len(terms)):
        total = total * x + terms[power]
    return total


@kernel
def _exp(values: np.ndarray, result: np.ndarray) -> None:
    """eˣ = 2ⁿ eʳ, where r lies within half of log 2 from 0."""
    for i in range(len(values)):
        x: float = np.float64(values[i])
        x = _BEYOND_FLOAT32 if x > _BEYOND_FLOAT32 else x
        x = -_BEYOND_FLOAT32 if x < -_BEYOND_FLOAT32 else x
        biased = x * (1 / _LOG_2) + (_WHOLE + _BIAS)  # which rounds n into its last bits
        doublings = biased - (_WHOLE + _BIAS)
        power_of_two = np.int64(np.float64(biased).view(np.int64) << _FRACTION_BITS).view(np.float64)
        result[i] = _series(_EXP_SERIES, x - doublings * _LOG_2) * power_of_two


@kernel
def _log(values: np.ndarray, result: np.ndarray) -> None:
    """log(2ⁿ m) = n log 2 + 2 artanh((m - 1) / (m + 1)), where m lies between √½ and √2."""
    for i in range(len(values)):
        x = values[i]
        bits = np.float64(x).view(np.int64)
        biased = np.uint64(bits + (_ONE - _ROOT_OF_HALF)) >> np.uint64(_FRACTION_BITS)
        mantissa = np.int64(bits - np.int64(biased << np.uint64(_FRACTION_BITS)) + _ONE).view(np.float64)
        ratio = (mantissa - 1) / (mantissa + 1)
        found = np.float32((np.int32(biased) - _BIAS) * _LOG_2 + 2 * ratio * _series(_ARTANH_SERIES, ratio * ratio))
        found = found if x < np.inf else x
        result[i] = found if x > 0 else np.float32(-np.inf if x == 0 else np.nan)
