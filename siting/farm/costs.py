"""What a farm's energy costs, and whether it pays. Capital is spent at the start, and each year's flow at its end."""

import math
from typing import Any

import numpy as np

from siting.errors import InputError


def _annuity(rate: float, lifetime: float) -> float:
    """What 1 a year is worth today."""
    return -math.expm1(-lifetime * math.log1p(rate)) / rate if rate else lifetime


def recovery_factor(discount_rate: float, lifetime: float) -> float:
    """Return the share of the capital that must be earned each year.

    Parameters
    ----------
    discount_rate
        A share, such as 0.10.
    lifetime
        Years.

    Returns
    -------
    float
    """
    if not -1 < discount_rate < 1 or not lifetime > 0:
        raise InputError(f"a rate of {discount_rate:g} over {lifetime:g} years makes no sense. For 10 %, write 0.10.")
    return 1 / _annuity(discount_rate, lifetime)


def lcoe(capital: Any, yearly_cost: Any, yearly_energy: Any, charge_rate: float) -> Any:
    """Return the levelised cost of energy, (capital × charge rate + yearly cost)/yearly energy.

    Parameters
    ----------
    capital, yearly_cost : float or array
        In one currency.
    yearly_energy : float or array
        MWh.
    charge_rate
        The `recovery_factor`, or another yearly charge on the capital.

    Returns
    -------
    float or array
        For each MWh; infinite where there is no energy.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.divide(np.multiply(capital, charge_rate) + yearly_cost, yearly_energy)


def npv(capital: Any, yearly_income: Any, discount_rate: float, lifetime: float) -> Any:
    """Return the net present value.

    Parameters
    ----------
    capital : float or array
        In any currency.
    yearly_income : float or array
        Sales less running costs, in the same.
    discount_rate
        A share, such as 0.10.
    lifetime
        Years.

    Returns
    -------
    float or array
    """
    return np.multiply(yearly_income, _annuity(discount_rate, lifetime)) - capital


def irr(capital: float, yearly_income: float, lifetime: float) -> float | None:
    """Return the internal rate of return: the discount rate at which `npv` is 0.

    Parameters
    ----------
    capital, yearly_income, lifetime
        As for `npv`.

    Returns
    -------
    float or None
        A share, negative if the capital is never earned back. None if there is no income or no capital.
    """
    from scipy.optimize import brentq

    if not (capital > 0 and yearly_income > 0) or npv(capital, yearly_income, -0.99, lifetime) <= 0:
        return None
    return brentq(
        lambda rate: npv(capital, yearly_income, rate, lifetime), -0.99, 2 * yearly_income / capital + 1, xtol=1e-13
    )


def payback(capital: float, yearly_income: float, lifetime: float) -> float | None:
    """Return the years until the income, not discounted, equals the capital.

    Parameters
    ----------
    capital, yearly_income, lifetime
        As for `npv`.

    Returns
    -------
    float or None
        None if that does not happen within the lifetime.
    """
    return capital / yearly_income if yearly_income > 0 and capital <= yearly_income * lifetime else None
