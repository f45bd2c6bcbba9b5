"""From the `energy` section to its steps. Whatever is assumed is said."""

from pathlib import Path

import numpy as np

from siting.errors import InputError, warn
from siting.mcda.scoring import check_breaks
from siting.readers.curves import read_turbine
from siting.readers.files import find_file
from siting.study.document import AlreadyReportedError, Problems
from siting.study.energy import Climate, Constant, Energy, Field, GrossFactor, NetFactor, Steps
from siting.study.energy_schema import EnergySpec
from siting.study.layers.base import Layer
from siting.study.layers.library import Layers
from siting.wind.turbine import Turbine
from siting.wind.yield_table import SHAPE_RANGE, YieldTable

_RANGES = {
    "speed": (0, 40),
    "scale": (0, 40),
    "std": (0, 40),
    "shape": SHAPE_RANGE,
    "shear": (-0.2, 1),
    "elevation": (-500, 9000),
}


class Turbines:
    """The turbines of a study and its scenarios, each read and tabulated once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._made: dict[tuple[Path, float | None], tuple[Turbine, YieldTable]] = {}

    @property
    def files(self) -> list[Path]:
        """The files read."""
        return [path for path, _ in self._made]

    def get(self, source: object, cut_out: float | None) -> tuple[Turbine, YieldTable]:
        """Return a turbine and its table."""
        if not isinstance(source, str):
            raise InputError("this needs the path of one power curve.")
        key = (find_file(source, self._folder), cut_out)
        if key not in self._made:
            turbine = read_turbine(key[0])
            if cut_out is not None:
                speeds = np.append(turbine.speeds[turbine.speeds < cut_out], cut_out)
                turbine = Turbine(turbine.name, speeds, np.interp(speeds, turbine.speeds, turbine.power))
            self._made[key] = turbine, YieldTable.of(turbine)
        return self._made[key]


def build_energy(spec: EnergySpec, layers: Layers, turbines: Turbines, problems: Problems) -> Energy:
    """Make the steps of an `energy` section."""
    used: list[Layer] = []
    fields: dict[str, Field] = {}
    given = {key: getattr(spec, key) for key in _RANGES if getattr(spec, key) is not None}
    for key, value in given.items():
        with problems.at("energy", key):
            low, high = _RANGES[key]
            if isinstance(value, str):
                used.append(layers[value].use_values())
            elif not low <= value <= high:
                raise InputError(f"{value:g} is outside {low:g} to {high:g}. Give a value in that range, or a layer.")
            fields[key] = layers[value] if isinstance(value, str) else Constant(value)

    density = turbine = None
    with problems.at("energy", "capacity_density"):
        density = _capacity_density(spec, layers)
        used += [density.layer] if isinstance(density, Steps) else []
    with problems.at("energy", "turbine"):
        turbine, table = turbines.get(spec.turbine, spec.cut_out)
    if density is None or turbine is None or len(fields) < len(given):
        raise AlreadyReportedError

    hub_height = spec.hub_height or spec.height
    _tell_assumptions(spec, hub_height)
    climate = Climate(
        fields["speed" if spec.scale is None else "scale"],
        spec.scale is not None,
        spec.height,
        fields.get("shape", Constant(2)),
        fields.get("std"),
        fields.get("shear", Constant(1 / 7)),
        fields.get("elevation", Constant(0)),
        hub_height,
    )
    kept = float(np.prod([share for share in (spec.availability, spec.array_efficiency) if share is not None]))
    return Energy(turbine, climate, NetFactor(GrossFactor(climate, table), kept), density, tuple(used))


def _capacity_density(spec: EnergySpec, layers: Layers) -> Field:
    steps = spec.capacity_density
    if steps is None:
        return Constant(5)
    layer = layers[steps.layer] if steps.layer else None
    breaks = layer.compare_with(steps.breaks) if layer else ()
    check_breaks(breaks, len(steps.values), "values")
    if max(steps.values) > 100 or len(steps.values) > 250:
        raise InputError(f"{max(steps.values):g} is not a density in MW/km², which is usually 2 to 10. Check its unit.")
    return Steps(layer, breaks, tuple(steps.values)) if layer else Constant(steps.values[0])


def _tell_assumptions(spec: EnergySpec, hub_height: float) -> None:
    assumed = {
        "hub_height": f"the hub is at {hub_height:g} m",
        "shear": "the wind grows with height to the power 1/7" if hub_height != spec.height else "",
        "elevation": "the land is at sea level, which overstates the yield of highlands",
        "availability": "turbines never stand still (0.97 is usual)",
        "array_efficiency": "wakes cost nothing (0.9 is usual)",
        "capacity_density": "5 MW fit on each km²",
    }
    for key, assumption in assumed.items():
        if assumption and getattr(spec, key) is None:
            warn(f"Without `energy.{key}`, it is assumed that {assumption}.")


def check_height(climate: Climate) -> None:
    """Warn where an opened layer of speeds contradicts `energy.height`."""
    layer = climate.speed
    if isinstance(layer, Layer) and layer.height not in (None, climate.height):
        warn(
            f"Layer '{layer.name}' is the wind at {layer.height:g} m, but `energy.height` is {climate.height:g} m. "
            "Check which is right."
        )
