"""A study, from a file or from code."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from siting._environment import check_proj
from siting._progress import announcing_compilation
from siting.errors import InputError, collect_warnings, warn
from siting.readers.files import find_file
from siting.readers.yaml_files import read_yaml
from siting.study.check import describe_plan
from siting.study.engine.tile_pass import RunSettings, release_inputs
from siting.study.model.plan import Plan, build_plan
from siting.study.result import Result, open_result
from siting.study.run import run_plan
from siting.study.spec.changes import copied, with_changes
from siting.study.spec.document import Document, Problems
from siting.study.validation import validate


class Study:
    """A siting study.

    Parameters
    ----------
    **sections
        The sections of a study file, as dicts, lists, numbers and texts: `name`, `area`, `zones`, `grid`,
        `layers`, `criteria`, `weights`, `suitability`, `exclusions`, `inclusions`, `energy`, `existing`,
        `sensitivity`, `sites`, `layout`, `wakes`, `costs`, `uncertainty`, `profiles`, `scenarios` and `outputs`.
        A vector source may be a GeoDataFrame. Relative paths start from the current folder.

    Raises
    ------
    InputError
        If a key or a value is not valid. Files are first opened by `check` and `run`.
    """

    def __init__(self, **sections: Any) -> None:
        self._document = _validated(Document(copied(sections), Path.cwd()))

    @classmethod
    def _of(cls, document: Document) -> "Study":
        study = cls.__new__(cls)
        study._document = document
        return study

    def __repr__(self) -> str:
        return f"<Study {self._document.data.get('name') or self._document.path or 'in code'}>"

    @contextmanager
    def _planned(self, workers: int | None = None) -> Iterator[tuple[Plan, list[str]]]:
        check_proj()
        try:
            with collect_warnings() as warnings:
                plan = build_plan(self._document, workers)
            for message in warnings:
                warn(message)
            yield plan, warnings
        finally:
            release_inputs()

    def check(self) -> str:
        """Open and check every input, computing no raster.

        Returns
        -------
        str
            A description of the grid and the layers.

        Raises
        ------
        InputError
            With every problem found.
        """
        with self._planned() as (plan, _):
            return describe_plan(plan, Problems(self._document))

    def run(
        self,
        output: str | os.PathLike[str],
        *,
        workers: int | None = None,
        tile_size: int | None = None,
        scheduler: Any = None,
        progress: bool = False,
    ) -> Result:
        """Compute the study and its scenarios.

        Parameters
        ----------
        output
            The folder for the results. Earlier results in it are replaced at the end, all at once; other
            files stay.
        workers
            The number of threads. By default one for each core, or as many as fit in 1 GB of memory.
        tile_size
            The side of a tile, in cells; by default 512 to 1024, as memory allows. Neither this nor
            `workers` changes a result.
        scheduler
            A Dask scheduler's address, or a `distributed.Client`, to compute the tiles on. `workers` is then
            the number of tiles in flight.
        progress
            Whether to show a progress bar on standard error.

        Returns
        -------
        Result

        Raises
        ------
        InputError
            If the study or its data cannot be used.
        OutputError
            If the results cannot be written.
        """
        settings = RunSettings(workers=workers, tile_size=tile_size, progress=progress, scheduler=scheduler)
        with announcing_compilation(progress), self._planned(workers) as (plan, told):
            run_plan(plan, Path(output), study_folder=self._document.folder, settings=settings, warnings=told)
        result = open_result(output)
        late = (message for each in (result, *result.scenarios.values()) for message in each.summary["warnings"])
        for message in dict.fromkeys(late):
            if message not in told:
                warn(message)
        return result


def _validated(document: Document) -> Document:
    problems = Problems(document)
    validate(problems)
    problems.raise_any()
    return document


def read_document(path: str | os.PathLike[str]) -> Document:
    """Parse a study file, without checking its keys."""
    file = find_file(path)
    data, lines = read_yaml(file)
    if not isinstance(data, dict):
        raise InputError(f"{file} is not a study file. It needs sections such as `area:`, `grid:` and `layers:`.")
    return Document(data, file.absolute().parent, file, lines)


def load_study(path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Study:
    """Read a study file.

    Parameters
    ----------
    path
        A YAML file. The paths in it start from its folder.
    changes
        Values that replace the file's, by keys joined with dots: ``{"energy.hub_height": 120}``. None removes a key.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If a key or a value is not valid. Data files are first opened by `Study.check` and `Study.run`.
    """
    return Study._of(_validated(with_changes(read_document(path), changes or {})))
