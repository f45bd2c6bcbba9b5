"""`siting check`."""

from pathlib import Path
from typing import Annotated

import typer


def check(study: Annotated[Path, typer.Argument(metavar="STUDY.yaml", help="The study file.")]) -> None:
    """Check a study file and its inputs, computing no raster."""
    from siting.study.study import Study, read_document

    # Not `load_study`, which would stop at bad keys before any file is looked at.
    print(Study._of(read_document(study)).check())
