"""Numbers typed with a unit, such as `2.5 km` or `15 %`."""

import math
import re
from typing import NamedTuple

from siting.errors import InputError, listing

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
METRES_PER_SECOND = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704, "ft/s": 0.3048}
_SPELLINGS = {
    "m": "meter meters metre metres",
    "km": "kilometer kilometers kilometre kilometres",
    "ft": "foot feet ussurveyfoot ftus",
    "mi": "mile miles",
    "m/s": "ms mps m/sec ms-1 ms**-1 ms^-1 m_s metres/second meters/second meterspersecond metrespersecond",
    "km/h": "kmh kph kmph km/hr km_h kmh-1",
    "knots": "kn kt kts knot",
    "mph": "mp/h mi/h",
    "ft/s": "fps",
    "°": "deg degree degrees º",
    "%": "percent",
    "km²": "km2 km^2 sqkm",
    "ha": "hectare hectares",
    "m²": "m2 m^2",
    "kW": "kw",
    "MW": "mw",
    "GW": "gw",
}
_UNITS = {spelling: unit for unit, others in _SPELLINGS.items() for spelling in (unit, *others.split())}
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")


class Quantity(NamedTuple):
    """A number, and its unit's standard spelling or an empty text."""

    number: float
    unit: str


def unit_named(text: str) -> str | None:
    """Return the standard spelling of a unit, or None if it is not one."""
    return _UNITS.get("".join(text.casefold().split()))


def parse_quantity(value: object) -> Quantity:
    """Split a number or a text into number and unit."""
    match = _QUANTITY.fullmatch(str(value).strip().replace("−", "-"))
    if not match or not math.isfinite(number := float(match[1].replace(",", "."))):
        raise InputError(f"{value!r} is not a number. Write one such as 10, '2.5 km' or '15 %'.")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", match[1]):
        plain, decimal = match[1].replace(",", ""), match[1].replace(",", ".")
        raise InputError(f"the comma in {value!r} is ambiguous. Write {plain} or {decimal}.")
    unit = unit_named(match[2]) if match[2] else ""
    if unit is None:
        raise InputError(f"{value!r} has an unknown unit. The units are {listing(_SPELLINGS)}.")
    return Quantity(number, unit)


def _within_reason(number: float) -> float:
    if abs(number) > 1e30:  # near the end of float32, in which layers are compared
        raise InputError(f"{number:g} is too large. Give a value below 1e30.")
    return number


def _convert(value: object, factors: dict[str, float], what: str) -> float:
    number, unit = parse_quantity(value)
    if unit and unit not in factors:
        raise InputError(f"{value!r} is not {what}. Its unit can be {listing(factors)}.")
    return _within_reason(number * factors.get(unit, 1.0))


def to_metres(value: object) -> float:
    """Return a length in metres. A bare number is metres."""
    return _convert(value, METRES, "a length")


def to_metres_per_second(value: object) -> float:
    """Return a speed in m/s. A bare number is m/s."""
    return _convert(value, METRES_PER_SECOND, "a speed")


def to_square_kilometres(value: object) -> float:
    """Return an area in km². A bare number is km²."""
    return _convert(value, {"km²": 1.0, "ha": 0.01, "m²": 1e-6}, "an area")


def to_megawatts(value: object) -> float:
    """Return a capacity in MW. A bare number is MW."""
    return _convert(value, {"kW": 0.001, "MW": 1.0, "GW": 1000.0}, "a capacity")


def to_fraction(value: object) -> float:
    """Return a share, typed as 0.97 or as `97 %`."""
    return _convert(value, {"%": 0.01}, "a share")


def to_degrees(value: object) -> float:
    """Return a slope in degrees. A percentage is rise over run."""
    number = _convert(value, {"°": 1.0, "%": 1.0}, "a slope")
    return math.degrees(math.atan(number / 100)) if parse_quantity(value).unit == "%" else number


def to_layer_value(value: object) -> float:
    """Return a threshold on a layer of unknown kind: lengths in metres, speeds in m/s, the rest as typed."""
    number, unit = parse_quantity(value)
    return _within_reason(number * (METRES | METRES_PER_SECOND).get(unit, 1.0))


def to_number(value: object) -> float:
    """Return a number that has no unit."""
    number, unit = parse_quantity(value)
    if unit:
        raise InputError(f"{value!r} has a unit, but this is a plain number. Write {number:g}.")
    return number
