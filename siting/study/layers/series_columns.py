"""The columns of a table of stations that say how to read each one's series."""

import os
import re
from pathlib import Path

# What an option of `siting wind` is in a table of stations.
OPTION_COLUMNS = ("column", "date_order", "time_column", "reference", "reference_column")
_A_PATH = re.compile(r"(?!https?:|doi\b|10\.\d+/).*(\.[a-z]\w{1,4}|\*)", re.IGNORECASE)


def names_a_reference(cell: str, folder: Path) -> bool:
    """Tell a file from a citation, which a column of that name may hold too."""
    return bool(cell) and (bool(_A_PATH.fullmatch(cell)) or os.path.exists(folder / cell))
