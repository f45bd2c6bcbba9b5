"""What all layers have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Protocol

import numpy as np

from siting import units
from siting.errors import InputError, listing, warn
from siting.readers.rasters.legends import Legend, codes_of
from siting.study.ground.region import Region
from siting.study.ground.tile import Cells, PlacelessStep, Step, Tile, sample_tiles
from siting.study.layers import uses
from siting.study.layers.uses import Use
from siting.study.spec.section import Section

# Why a layer, or a part of a formula, has no unit. An empty text means that its files state none.
PLAIN = "a plain number"
UNCLEAR = "a unit that cannot be worked out"


class Layer(ABC):
    """A value for each cell.

    A layer is made from its keys, learns its unit from its files, is told how the study uses it, is opened, and is
    then evaluated tile by tile. Knowing its use lets it be checked, and do less: a distance that is only compared
    with 5 km need not be exact at 50.
    """

    unit = ""  # of its values; empty where nothing says
    without_unit = ""  # `PLAIN` or `UNCLEAR`, where a limit must not be taken to tell the unit
    legend: Legend | None = None
    margin = 0.0  # metres beyond the area at which values may be asked for
    neighbourhood = 0.0  # metres round a cell in which it reads the layers that it needs
    height: float | None = None  # of a wind, where the data say
    gapless = False  # whether every cell is sure to have a value

    def __init__(self, name: str, *needs: "Layer") -> None:
        self.name, self.needs = name, needs
        self.files: list[Path] = []
        self.limits: dict[float, str] = {}  # that it is compared with, and how each was typed if with a unit
        self.uses: dict[Use, float] = {}  # that it is put to, and what turns its values into the unit of each
        self.exact = False  # whether its values themselves are needed
        self.class_codes = False  # whether it is used with `classes`
        self.categorical = False  # whether its values must not be blended
        self.assumed_unit = ""  # where only a limit tells the unit
        self.converted_from: list[str] = []  # the units of its files, where they are not its own

    @property
    def quantity(self) -> str:
        """What it measures: length, speed, angle, share, density and so on; or classes, or unknown."""
        return "classes" if self.legend or self.class_codes else units.quantity_of(self.unit)

    @property
    def used(self) -> bool:
        """Whether its values enter any result."""
        return self.exact or bool(self.limits)

    @property
    def thresholds(self) -> np.ndarray | None:
        """The only values that matter, or None where all do."""
        return None if self.exact else np.array(sorted(self.limits or [0]), float)

    @property
    def upper_bound(self) -> Step[np.ndarray]:
        """Its values; and where they are missing, any that they are known not to exceed."""
        return self

    def rests_on(self, other: "Layer") -> bool:
        """Tell whether it is another layer, or is worked out from it."""
        return self is other or any(needed.rests_on(other) for needed in self.needs)

    def take_units(self, stated: Sequence[str]) -> list[float]:
        """Settle the unit from those of its parts, and return the factor for each. An empty text states none."""
        known = list(dict.fromkeys(filter(None, stated)))
        # Other units are what people think in, as millimetres of rain and percent of slope.
        to_standard = len(known) > 1 or all(
            units.quantity_of(unit) in ("length", "speed") and unit != "mm" for unit in known
        )
        if known:
            self.unit = units.standard_unit(known[0]) if to_standard else known[0]
        factors = [units.factor(unit or self.unit, self.unit) for unit in stated]
        if None in factors:
            raise InputError(
                f"its parts are in {listing(known)}, which do not convert into each other. Leave out those that do "
                "not belong, or give the true unit of all as `unit`."
            )
        self.converted_from = [unit for unit in known if unit != self.unit]
        return [factor or 1.0 for factor in factors]

    def in_own_unit(self, limit: object) -> float:
        """Convert a limit as the user typed it."""
        amount = units.parse_amount(limit)
        if amount.unit and self.legend:
            raise InputError(
                f"layer '{self.name}' holds class codes, so it cannot be compared with {limit}. Use `classes`."
            )
        if amount.unit and not self.unit and self.without_unit:
            raise InputError(
                f"layer '{self.name}' holds {'plain numbers' if self.without_unit == PLAIN else 'no clear unit'}, so "
                f"{limit} cannot be converted to it. Write a bare number, or give the formula behind it a `unit`."
            )
        if amount.unit and not self.unit:
            self._assume_unit_of(amount.unit)
        elif self.assumed_unit and amount.unit and units.factor(amount.unit, self.unit) is None:
            raise InputError(
                f"layer '{self.name}' does not state its unit, and has limits in both {self.unit} and {amount.unit}. "
                "Give its own as `unit`."
            )
        if not amount.unit and amount.number and self.converted_from:
            warn(
                f"Layer '{self.name}' is converted from {listing(self.converted_from)}, so a number with no unit is "
                f"taken in {self.unit}. Write the unit to be sure."
            )
        if (converted := units.convert(amount, self.unit)) is None:
            raise InputError(
                f"layer '{self.name}' is in {self.unit}, and {limit} cannot be converted to that. Give the limit in "
                "its unit, or correct the layer's `unit`."
            )
        return converted

    def _assume_unit_of(self, typed: str) -> None:
        quantity = units.quantity_of(typed)
        self.unit = self.assumed_unit = (
            units.standard_unit(typed) if quantity in ("length", "speed") and typed != "mm" else typed
        )
        if quantity == "speed":
            self.expect(uses.ANY_SPEED)
        if typed not in ("m", "km", "m/s", "kg/m³", "W/m²"):
            warn(
                f"Layer '{self.name}' does not state its unit. To compare it with a limit in {typed}, it is taken to "
                f"be in {self.unit}. Give its own as `unit`."
            )

    def compare_with(self, typed: Iterable[object]) -> tuple[float, ...]:
        """Note that values will be compared with some limits, and return those in the layer's unit."""
        limits = [(self.in_own_unit(limit), limit) for limit in typed]
        for number, limit in limits or [(0, 0)]:
            self.limits.setdefault(number, str(limit).strip() if units.parse_amount(limit).unit else "")
        return tuple(number for number, _ in limits)

    def expect(self, use: Use) -> float:
        """Note what the values must be able to be, and return what turns them into the unit of that use."""
        if self.legend:
            raise InputError(f"layer '{self.name}' holds class codes, so it cannot be {use.what}. Name another layer.")
        factor = units.factor(self.unit or use.unit, use.unit)
        if factor is None and use.unit:
            raise InputError(
                f"layer '{self.name}' is in '{self.unit}', so it cannot be {use.what}. Name another, or give it "
                f"as {{raster: PATH, unit: UNIT}} with its true unit: "
                f"{listing(units.units_of(units.quantity_of(use.unit)), 6)}."
            )
        if factor is None and self.unit != "1":
            warn(f"Layer '{self.name}' is in '{self.unit}', but is used as {use.what}, which has no unit. Check it.")
        self.unit = self.unit or use.unit
        return self.uses.setdefault(use, factor or 1.0)

    def use_as(self, use: Use) -> "Layer":
        """Note that the values are needed for something, and return them in its unit."""
        factor = self.use_values().expect(use)
        return self if factor == 1 else _Converted(self, factor, use.unit)

    def use_values(self) -> "Layer":
        """Note that the values themselves are needed."""
        self.exact = True
        return self

    def use_classes(self, classes: Sequence[float | str]) -> tuple[float, ...]:
        """Note that the values are class codes, and return those of some classes."""
        self.exact = True
        return self.codes(classes)

    def codes(self, classes: Sequence[float | str]) -> tuple[float, ...]:
        """Return the codes of classes given by code or by name."""
        self.class_codes = self.categorical = True
        codes = [
            code for item in classes for code in (codes_of(item, self.legend) if isinstance(item, str) else [item])
        ]
        for code in codes:
            if self.legend and code not in self.legend:
                warn(f"Class {code:g} is not in the legend of layer '{self.name}'. Check the code and the legend.")
        return tuple(codes)

    def read_headers(self, folder: Path) -> None:  # noqa: B027
        """Learn from the files what the study may refer to: the unit, and any legend."""

    @abstractmethod
    def open(self, region: Region, folder: Path) -> None:
        """Read and check what can be read once. The layers that it needs are open already."""

    @abstractmethod
    def evaluate(self, tile: Tile) -> np.ndarray:
        """Return float32 values, NaN where missing. Those outside the area may be anything."""

    @abstractmethod
    def describe(self) -> str:
        """Say in a line what the opened layer is made from."""

    def sample(self, region: Region, *, closely: bool) -> np.ndarray:
        """Return values from a few places in the area, or from many; unblended, where the kind has such."""
        tiles = sample_tiles(region, 14 if closely else 3)
        return np.concatenate([tile.get(self)[tile.inside] for tile in tiles])


class _Converted(Layer):
    """Another layer, in the unit that one use needs."""

    def __init__(self, source: Layer, factor: float, unit: str) -> None:
        super().__init__(source.name, source)
        self.source, self.factor, self.unit, self.exact = source, factor, unit, True

    def open(self, region: Region, folder: Path) -> None:
        """Its source has done all."""

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.get(self.source) * np.float32(self.factor)

    def describe(self) -> str:
        return self.source.describe()


class LayerLookup(Protocol):
    """The other layers of a study, for one that is being made."""

    @property
    def folder(self) -> Path:
        """Where relative paths start."""

    def __contains__(self, name: object) -> bool: ...

    def __iter__(self) -> Iterator[str]: ...

    def __getitem__(self, name: str) -> Layer: ...

    def make(self, name: str, spec: "LayerSpec") -> Layer:
        """Return a layer that the study does not list, but another needs."""


class LayerSpec(Section):
    """The keys of one kind of layer."""

    @abstractmethod
    def make(self, name: str, layers: LayerLookup) -> Layer:
        """Check the keys against the other layers, and return the layer, not yet opened."""


@dataclass(frozen=True)
class Missing(PlacelessStep[np.ndarray | None]):
    """The cells of the area where a step has no value, or None if there are none."""

    values: Step[np.ndarray]

    def evaluate(self, cells: Cells) -> np.ndarray | None:
        if isinstance(self.values, Layer) and self.values.gapless:
            return None
        values = cells.get(self.values)
        if not np.isnan(values.min()):  # the usual case, found in one pass
            return None
        missing = np.isnan(values) & cells.inside
        return missing if missing.any() else None


@dataclass(frozen=True)
class Gaps(PlacelessStep[np.ndarray | None]):
    """The cells of the area where any of some values is missing, or None if there are none."""

    values: tuple[Step[np.ndarray], ...]

    def evaluate(self, cells: Cells) -> np.ndarray | None:
        gaps = [missing for values in self.values if (missing := cells.get(Missing(values))) is not None]
        return reduce(np.logical_or, gaps) if gaps else None
