"""WAsP's observed wind climate file."""

from pathlib import Path

import numpy as np

from siting.wind.climate import Histogram, SectorClimate


def write_tab(
    path: Path,
    climate: SectorClimate,
    title: str,
    latitude: float | None,
    longitude: float | None,
    height: float | None,
) -> None:
    """Write sector frequencies in percent, and speed bins in parts per thousand. What is unknown is written as 0."""
    winds = [wind for wind in climate.winds if isinstance(wind, Histogram)]
    lines = [
        " ".join(title.split()),
        f"{latitude or 0:.5f} {longitude or 0:.5f} {height or 0:g}",
        f"{len(winds)} 1.0 {climate.offset:g}",
        " " * 5 + "".join(f"{100 * share:9.3f}" for share in climate.shares),
    ]
    for edge, shares in zip(winds[0].edges[1:], np.array([wind.shares for wind in winds]).T, strict=True):
        lines.append(f"{edge:5.1f}" + "".join(f"{1000 * share:9.3f}" for share in shares))
    path.write_text("\n".join(lines) + "\n", "utf-8", newline="\r\n")
