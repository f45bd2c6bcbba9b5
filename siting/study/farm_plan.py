"""From the `sites`, `layout` and `wakes` sections to what the shortlist needs."""

from dataclasses import dataclass, field
from pathlib import Path

from siting._extras import import_extra
from siting.errors import InputError
from siting.farm import Rose
from siting.farm.layout import Spacing
from siting.readers.files import find_files
from siting.readers.roses import read_rose
from siting.readers.series.reader import SERIES_SUFFIXES
from siting.study.document import Location, Problems
from siting.study.energy import Energy
from siting.study.layers.library import Layers
from siting.study.schema import StudySpec
from siting.study.values import Constant, Field


@dataclass
class Farms:
    """All is None where its section is absent."""

    spacing: Spacing | None = None
    direction: Field = field(default=Constant(0))
    rose: Rose | None = None
    files: list[Path] = field(default_factory=list)


def check_needs(spec: StudySpec, problems: Problems) -> None:
    """Report a section or key that rests on one which the study lacks."""
    sites = spec.sites
    needs: dict[Location, object] = {
        ("costs",): spec.costs and "energy",
        ("wakes",): spec.wakes and "energy sites layout",
    }
    if sites:
        needs |= {("sites", key): getattr(sites, key) and "criteria" for key in ("min_class", "min_score")}
        needs |= {
            ("sites", key): getattr(sites, key) and "energy"
            for key in ("min_capacity_factor", "max_capacity", "total_capacity")
        }
    for location, sections in needs.items():
        if lacking := [name for name in str(sections or "").split() if not getattr(spec, name)]:
            problems.add(location, f"this needs the section `{lacking[0]}`. Add that, or remove this.")
    rank_needs = {"lcoe": "costs", "suitability": "criteria", "capacity_factor": "energy", "energy": "energy"}
    if sites and (section := rank_needs.get(sites.rank_by or "")) and not getattr(spec, section):
        problems.add(
            ("sites", "rank_by"), f"ranking by {sites.rank_by} needs the section `{section}`. Add it, or rank by area."
        )


def build_farms(spec: StudySpec, energy: Energy | None, layers: Layers, problems: Problems) -> Farms:
    """Read roses, and turn spacings into metres."""
    farms, layout, folder = Farms(), spec.layout, problems.document.folder

    def rose_of(source: object) -> Rose:
        paths = find_files(source, folder, SERIES_SUFFIXES)
        farms.files += paths
        return read_rose(paths)

    if layout:
        with problems.at("layout"):
            farms.spacing = Spacing(
                *(_metres(str(layout.spacing or gap), energy) for gap in (layout.along, layout.across))
            )
            if layout.rose:
                farms.rose = rose_of(layout.rose)
                farms.direction = Constant(farms.rose.prevailing_direction)
            elif isinstance(layout.direction, str):
                layer = farms.direction = layers[layout.direction].use_values()
                layer.categorical = True  # the mean of 350° and 10° is not 180°
            elif layout.direction is not None:
                farms.direction = Constant(layout.direction)
    if spec.wakes:
        with problems.at("wakes"):
            import_extra("py_wake", "wakes", "a wake model")
            if not (spec.wakes.rose or (layout and layout.rose)):
                raise InputError(
                    "wakes need a `rose`: a station's series with directions, a .tab file, or a table of sectors."
                )
            farms.rose = rose_of(spec.wakes.rose) if spec.wakes.rose else farms.rose
            _metres("1 D", energy)
    return farms


def _metres(gap: str, energy: Energy | None) -> float:
    number, unit = gap.split()
    diameters = [machine.turbine.rotor_diameter or 0 for machine in energy.machines] if energy else [0]
    if unit == "D" and not all(diameters):
        raise InputError(
            "this needs the rotor's size. Give `energy.turbine` with a `rotor_diameter`, or a spacing in metres."
        )
    return float(number) * (max(diameters) if unit == "D" else 1)
