"""Time `siting wind` on 3, 10 and 30 years of made-up 10-minute data from a mast: station.py FOLDER."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from timing import SITING, compare, run_once


def write_mast(path: Path, years: int) -> None:
    rng, times = np.random.default_rng(1), pd.date_range("1990", periods=years * 52_596, freq="10min", name="time")
    speed = 8 * rng.weibull(2, len(times))
    columns = {f"speed_{height}m (m/s)": speed * (height / 80) ** 0.2 for height in (80, 60, 40)}
    columns |= {
        "speed_80m_std": speed * rng.uniform(0.05, 0.2, len(times)),
        "temperature": rng.normal(18, 5, len(times)),
    }
    pd.DataFrame(columns | {"direction": rng.normal(90, 60, len(times)) % 360}, times).round(2).to_csv(path)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    files = {years: folder / f"mast_{years}.csv" for years in (3, 10, 30)}
    if sys.argv[2:] == ["write"]:
        folder.mkdir(parents=True, exist_ok=True)
        for years, path in files.items():
            write_mast(path, years)
    else:
        if not files[30].exists():  # in another process, since a child starts with its parent's peak memory
            run_once([sys.executable, __file__, folder, "write"])
        compare({f"{n} years": [*SITING, "wind", path, "--output", folder / "out"] for n, path in files.items()}, 1)
