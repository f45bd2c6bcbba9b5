"""How many tiles, and how large, keep a run under 1 GB."""

from siting.study.model.plan import Plan
from siting.writers.blocks import BLOCK

_ROOM_FOR_TILES = 200 << 20  # bytes; the libraries, the compiler, the plan and the caches of inputs take the rest
_ROOM_TO_READ = 10 << 20  # for the source cells or the segments that a thread works on
_ARRAYS_OF_ANY_TILE = 8
_ARRAYS_OF_ENERGY = 16
_LEAST_THREADS = 2


def _bytes_of_a_tile(plan: Plan, cells: int) -> int:
    """An estimate, from the float32 arrays that it keeps."""
    energies = {scenario.energy for scenario in plan.scenarios} - {None}
    arrays = _ARRAYS_OF_ANY_TILE + len(plan.layers) + len(plan.scenarios) + _ARRAYS_OF_ENERGY * len(energies)
    return _ROOM_TO_READ + 4 * arrays * cells


def threads_that_fit(plan: Plan, tile_size: int | None) -> int:
    """Return how many threads can each hold a tile."""
    return max(_ROOM_FOR_TILES // _bytes_of_a_tile(plan, max(tile_size or BLOCK, BLOCK) ** 2), _LEAST_THREADS)


def default_tile_shape(plan: Plan, workers: int, *, remote: bool) -> tuple[int, int]:
    """Large tiles spare a sixth of the time, and more on a cluster. They must fit in memory, and keep all busy."""
    grid = plan.region.grid
    for height, width in ((2 * BLOCK, 2 * BLOCK), (2 * BLOCK, BLOCK)):
        fit = remote or workers * _bytes_of_a_tile(plan, height * width) <= _ROOM_FOR_TILES
        if fit and grid.width * grid.height > 8 * workers * height * width:
            return height, width
    return BLOCK, BLOCK
