"""Run the basin on Dask worker processes on this machine, to see what the client must do: cluster.py FOLDER."""

import sys
from pathlib import Path

from basin import made_basin, warm_up
from distributed import LocalCluster
from timing import SITING, run_once


def main(place: str) -> None:
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for name in ("scoring", "study"):
            for side in (245, 450):
                folder, cells = made_basin(Path(place), side), (side / 0.03) ** 2
                out = folder / "out" / name
                command = [*SITING, "run", folder / f"{name}.yaml", "--output", out]
                remote = [*command, "--scheduler", cluster.scheduler_address]
                warm_up([remote])
                alone, client = run_once(command), run_once(remote)
                size = sum(path.stat().st_size for path in out.rglob("*.tif"))
                print(
                    f"{name}, {side} km: {client.seconds:.1f} s and {client.megabytes:.0f} MB on the client. "
                    f"For each cell {1e9 * alone.cpu_seconds / cells:.0f} ns of CPU without a cluster, "
                    f"{1e9 * client.cpu_seconds / cells:.1f} ns on the client, and {size / cells:.2f} bytes",
                    flush=True,
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
