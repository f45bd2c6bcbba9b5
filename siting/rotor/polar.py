"""An airfoil's lift and drag at every angle."""

from dataclasses import dataclass

import numpy as np

from siting.errors import InputError

_FLAT_PLATE_DRAG = 1.11 + 0.018 * 17  # Viterna's, for a blade 17 chords long
_BACKWARDS = 0.7  # the share of its lift that an airfoil keeps with the wind from behind


@dataclass(frozen=True, eq=False)
class Polar:
    """Lift and drag coefficients.

    Parameters
    ----------
    angles
        Increasing angles of attack, in degrees.
    lift, drag
        The coefficients at each.
    """

    angles: np.ndarray
    lift: np.ndarray
    drag: np.ndarray

    def __post_init__(self) -> None:
        for name in ("angles", "lift", "drag"):
            object.__setattr__(self, name, np.array(getattr(self, name), float))
        if not (
            self.angles.shape == self.lift.shape == self.drag.shape
            and len(self.angles) > 2
            and (np.diff(self.angles) > 0).all()
        ):
            raise InputError("a polar needs lift and drag at three or more increasing angles.")
        if not ((np.abs(self.lift) < 10) & (self.drag >= 0) & (self.drag < 10) & (np.abs(self.angles) <= 180.5)).all():
            raise InputError(
                "a polar needs angles within ±180°, lift below 10 and drag from 0 to 10. "
                "Check the order of its columns."
            )

    def extended(self) -> "Polar":
        """Return the polar from −180° to 180°: by Viterna and Corrigan up to 90°, and as a flat plate beyond."""
        if self.angles[0] <= -179 and self.angles[-1] >= 179:
            return self
        if self.angles[-1] < 5:
            raise InputError(f"the polar ends at {self.angles[-1]:g}°. Give it in degrees, up to stall.")
        below, above = np.arange(-180.0, self.angles[0]), np.arange(180.0, self.angles[-1], -1)[::-1]
        # A table that stops short of negative stall is joined to the mirror of the positive one.
        mirrored = (min(self.angles[-1], 89), _BACKWARDS * self.lift[-1], self.drag[-1])
        low = (-self.angles[0], -self.lift[0], self.drag[0]) if self.angles[0] <= -10 else mirrored
        below = below[below <= -low[0]]
        (low_lift, low_drag), (high_lift, high_drag) = (
            _stalled(-below, *low),
            _stalled(above, self.angles[-1], self.lift[-1], self.drag[-1]),
        )
        return Polar(
            np.r_[below, self.angles, above],
            np.r_[-low_lift, self.lift, high_lift],
            np.r_[low_drag, self.drag, high_drag],
        )


def _stalled(degrees: np.ndarray, last: float, last_lift: float, last_drag: float) -> tuple[np.ndarray, np.ndarray]:
    """Lift and drag at positive angles beyond the last known one."""
    angle, stall = np.radians(degrees), np.radians(min(last, 89))
    lift_term = (last_lift - _FLAT_PLATE_DRAG * np.sin(stall) * np.cos(stall)) * np.sin(stall) / np.cos(stall) ** 2
    drag_term = (last_drag - _FLAT_PLATE_DRAG * np.sin(stall) ** 2) / np.cos(stall)
    ahead = (degrees < 90) & (last < 89)
    lift = _FLAT_PLATE_DRAG / 2 * np.sin(2 * angle) * np.where(
        degrees > 90, _BACKWARDS, 1
    ) + ahead * lift_term * np.cos(angle) ** 2 / np.sin(angle)
    return lift, np.maximum(_FLAT_PLATE_DRAG * np.sin(angle) ** 2 + ahead * drag_term * np.cos(angle), 0.01)
