"""A study's weights, from numbers or from pairwise judgements."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from siting import units
from siting.errors import InputError, listing, suggest, warn
from siting.mcda.judgements import matrix_of
from siting.mcda.pairwise import AHP, ahp
from siting.readers.files import find_file, naming
from siting.readers.matrices import read_matrix
from siting.readers.tables import match_column
from siting.study.schema import WeightsSpec


@dataclass(frozen=True)
class Weights:
    """Shares that sum to 1, by criterion, and where they came from."""

    shares: dict[str, float] = field(default_factory=dict)
    analysis: AHP | None = None
    files: list[Path] = field(default_factory=list)


def build_weights(spec: WeightsSpec | None, criteria: list[str], removed: Collection[str], folder: Path) -> Weights:
    """Weigh criteria. Those that a scenario has `removed` may still be mentioned, and are left out."""
    numbers = {name: value for name, value in ((spec and spec.model_extra) or {}).items() if name not in removed}
    for name in numbers:
        if name not in criteria:
            raise InputError(
                f"'{name}' is not a criterion or a key here. {suggest(name, [*criteria, *WeightsSpec.model_fields])}"
            )
    if not criteria:
        return Weights()
    if spec is not None and spec.pairwise is not None:
        if numbers:
            raise InputError("there are both numbers and `pairwise` judgements. Keep one of the two.")
        return _from_judgements(spec, criteria, removed, folder)
    if not numbers:
        if len(criteria) > 1:
            warn("The study gives no `weights`, so all criteria weigh the same.")
        numbers = dict.fromkeys(criteria, 1)
    if lacking := [name for name in criteria if name not in numbers]:
        raise InputError(f"there is no weight for {listing(lacking)}. Give one for each criterion; 0 is allowed.")
    values = {}
    for name in criteria:
        with naming(f"the weight of '{name}'"):
            values[name] = units.to_fraction(numbers[name])
    if min(values.values()) < 0 or not 0 < sum(values.values()) < np.inf:
        raise InputError("weights cannot be negative, or all 0. To prefer low values, reverse the criterion's scores.")
    return Weights({name: value / sum(values.values()) for name, value in values.items()})


def _judgements(given: Any, folder: Path) -> tuple[list[str], np.ndarray, list[Path]]:
    if isinstance(given, str | os.PathLike):
        path = find_file(given, folder)
        return *read_matrix(path), [path]
    if isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        return *matrix_of(given), []
    if hasattr(given, "columns"):
        analysis = ahp(given)
        return list(analysis.names), analysis.matrix, []
    raise InputError("`pairwise` needs a file's path, or judgements such as `wind: {roads: 3}`.")


def _from_judgements(spec: WeightsSpec, criteria: list[str], removed: Collection[str], folder: Path) -> Weights:
    labels, matrix, files = _judgements(spec.pairwise, folder)
    known = [*criteria, *removed]
    with naming(files[0] if files else "pairwise"):
        names = []
        for label in map(str, labels):
            index = match_column(known, [label])
            if index is None:
                raise InputError(f"'{label}' is not a criterion. {suggest(label, criteria)}")
            names.append(known[index])
        if (lacking := [name for name in criteria if name not in names]) and len(criteria) > 1:
            raise InputError(f"no judgement mentions {listing(lacking)}. Compare each criterion with every other.")
        if twice := {name for name in names if names.count(name) > 1}:
            raise InputError(f"{listing(twice)} is spelt in two ways, or has two rows. Keep one.")
        order = [] if lacking else [names.index(name) for name in criteria]
        analysis = ahp(
            matrix[np.ix_(order, order)] if order else [[1]],
            criteria,
            method=spec.method,
            random_index=spec.random_index,
        )
        analysis.require_consistency(spec.max_consistency_ratio)
    return Weights(dict(zip(criteria, analysis.weights.tolist(), strict=True)), analysis, files)
