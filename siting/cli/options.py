"""Options that several commands share."""

from typing import Annotated, Any

import typer


def option(metavar: str, description: str) -> Any:
    """Describe an option that is named after its parameter."""
    return typer.Option(metavar=metavar, help=description)


Height = Annotated[float | None, option("M", "The height to take, or the one that the file does not state.")]
Elevation = Annotated[float | None, option("M", "Above sea level, for air density.")]
Column = Annotated[str | None, option("NAME", "The column of speeds.")]
Unit = Annotated[str | None, typer.Option("--unit", metavar="UNIT", help="m/s, km/h, knots, mph or ft/s.")]
Station = Annotated[str | None, option("NAME", "One of a file's stations.")]
DateOrder = Annotated[str | None, option("ORDER", "dmy, mdy or ymd, where the dates leave doubt.")]
Year = Annotated[int | None, option("YYYY", "Of a day-by-month table that does not say.")]
Shear = Annotated[
    str | None, option("ALPHA", "The power law's exponent, or water, grass, shrubs, woods, town or city.")
]
Roughness = Annotated[
    str | None, option("M", "The log law's length, or water, grass, low-crops, tall-crops, forest, village or town.")
]
