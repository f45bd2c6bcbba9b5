"""Blade element momentum theory in axial flow, with Prandtl's losses and Buhl's correction.

Each element's equations are one residual in its inflow angle, which has a root in one of three known intervals (Ning
2014, Wind Energy 17). Bisection therefore always converges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from siting.errors import InputError
from siting.rotor.polar import Polar

_TINY = 1e-6
_BRACKETS = ((_TINY, np.pi / 2), (-np.pi / 4, -_TINY), (np.pi / 2, np.pi - _TINY))


@dataclass(frozen=True, eq=False)
class Rotor:
    """A rotor with no cone, tilt or yaw.

    Parameters
    ----------
    radii, chords
        Of each blade element, in metres, from the hub outward.
    twists
        Degrees.
    polars
        Each element's. They are extended past stall where they need it.
    hub_radius, tip_radius
        Metres.
    blades
        How many.
    """

    radii: np.ndarray
    chords: np.ndarray
    twists: np.ndarray
    polars: Sequence[Polar]
    hub_radius: float
    tip_radius: float
    blades: int = 3

    def __post_init__(self) -> None:
        for name in ("radii", "chords", "twists"):
            object.__setattr__(self, name, np.array(getattr(self, name), float))
        object.__setattr__(self, "polars", [polar.extended() for polar in self.polars])
        if not (
            len(self.radii) == len(self.chords) == len(self.twists) == len(self.polars) > 1
            and (np.diff(self.radii) > 0).all()
        ):
            raise InputError(
                "a blade needs two or more elements at increasing radii, each with a chord, a twist and a polar."
            )
        if not 0 <= self.hub_radius <= self.radii[0] < self.radii[-1] <= self.tip_radius < 1000:
            raise InputError(
                f"the elements run from {self.radii[0]:g} to {self.radii[-1]:g} m. "
                "Give a hub radius below that, and a tip radius above."
            )
        if (
            not ((self.chords > 0) & (self.chords < self.tip_radius) & (np.abs(self.twists) <= 90)).all()
            or self.blades < 1
        ):
            raise InputError("chords must be metres above 0, twists degrees within ±90, and the blades one or more.")

    def _element(
        self, index: int, inflow: np.ndarray, speed_ratio: np.ndarray, pitch: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """The residual, the relative speed squared over the wind's, and the forces along and round the axis."""
        r, polar, sine, cosine = self.radii[index], self.polars[index], np.sin(inflow), np.cos(inflow)
        attack = (np.degrees(inflow) - self.twists[index] - pitch + 180) % 360 - 180
        lift, drag = np.interp(attack, polar.angles, polar.lift), np.interp(attack, polar.angles, polar.drag)
        along, around = lift * cosine + drag * sine, lift * sine - drag * cosine
        room = ((self.tip_radius - r) / r, (r - self.hub_radius) / max(self.hub_radius, _TINY))
        loss = np.prod([2 / np.pi * np.arccos(np.exp(-self.blades / 2 * each / np.abs(sine))) for each in room], axis=0)
        load = self.blades * self.chords[index] / (8 * np.pi * r * loss * sine)
        k, swirl = load * along / sine, cosine - load * around
        with np.errstate(all="ignore"):
            first, second, third = (
                2 * loss * k - (10 / 9 - loss),
                2 * loss * k - loss * (4 / 3 - loss),
                2 * loss * k - (25 / 9 - 2 * loss),
            )
            buhl = np.where(np.abs(third) < _TINY, 1 - 1 / (2 * np.sqrt(second)), (first - np.sqrt(second)) / third)
            slowing = np.where(inflow < 0, 1 - k, np.where(k <= 2 / 3, 1 + k, 1 / (1 - buhl)))  # 1/(1 − a)
            return sine * slowing - swirl / speed_ratio, 1 / (slowing * sine) ** 2, along, around

    def coefficients(self, tip_speed_ratio: Any, pitch: Any = 0.0) -> tuple[Any, Any]:
        """Return the coefficients of power and of thrust.

        Parameters
        ----------
        tip_speed_ratio : float or array
            Above 0.
        pitch : float or array
            Degrees towards feather.

        Returns
        -------
        cp, ct : float or array
        """
        ratio, pitch = np.broadcast_arrays(np.asarray(tip_speed_ratio, float), np.asarray(pitch, float))
        if not (ratio > 0).all():
            raise InputError("a tip-speed ratio must be above 0.")
        # Nothing is carried at the very hub or tip.
        loaded = np.flatnonzero((self.radii > self.hub_radius) & (self.radii < self.tip_radius))
        radii = np.r_[self.hub_radius, self.radii[loaded], self.tip_radius]
        thrust, torque = np.zeros((2, *ratio.shape, len(radii)))
        for place, index in enumerate(loaded.tolist(), 1):
            local = ratio * self.radii[index] / self.tip_radius
            low, high = np.full(ratio.shape, _BRACKETS[0][0]), np.full(ratio.shape, _BRACKETS[0][1])
            for start, end in reversed(_BRACKETS):
                at_start, at_end = (
                    self._element(index, np.full(ratio.shape, angle), local, pitch)[0] for angle in (start, end)
                )
                holds = (at_start < 0) & (at_end > 0)
                low, high = np.where(holds, start, low), np.where(holds, end, high)
            for _ in range(34):
                residual, speed_squared, along, around = self._element(index, (low + high) / 2, local, pitch)
                low, high = (
                    np.where(residual < 0, (low + high) / 2, low),
                    np.where(residual < 0, high, (low + high) / 2),
                )
            force = self.blades * self.chords[index] * speed_squared / (np.pi * self.tip_radius**2)
            thrust[..., place], torque[..., place] = force * along, force * around * local
        return np.trapezoid(torque, radii), np.trapezoid(thrust, radii)
