"""The rasters that a scenario can write: what each holds, and its values on a tile."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from siting._kernel import kernel
from siting.errors import InputError, suggest
from siting.mcda.scoring import CLASS_NAMES, NO_SCORE
from siting.study.climate import Climate, HubWind, MeanSpeed, PowerDensity
from siting.study.combinations import Probability
from siting.study.criteria import SmoothScores
from siting.study.energy import Energy, TurbineNumber
from siting.study.scenario import EXCLUDED, NO_DATA, Gaps, Scenario, Verdict
from siting.study.tile import Step, Tile
from siting.writers.blocks import Band
from siting.writers.styles import COOL, KINDS, SCORES, WARM, Style

# 13 of a float32's 23 bits keep 1 part in 16,000, far beyond any wind data, and compress much better.
_SPARE_BITS = 10
_ON_REQUEST = {
    "weibull_k": ("Weibull shape k", "1", HubWind.shape),
    "weibull_c": ("Weibull scale c", "m/s", HubWind.scale),
    "air_density": ("Air density", "kg/m³", HubWind.density),
}


@dataclass(frozen=True)
class Product:
    """A raster of the output folder."""

    band: Band
    style: Style
    render: Callable[[Tile, Verdict], np.ndarray]
    by_default: bool = True
    source: Step[Any] | None = None  # all that it depends on, if scenarios can share it


def offered(scenario: Scenario) -> dict[str, Product]:
    """Return every raster that a scenario can write, by its file's name without `.tif`."""
    products, smooth = {}, Style(SCORES, span=(1, 5))
    if scenario.criteria:
        classes = Style(
            SCORES, {score: f"{score} {name}" for score, name in enumerate(CLASS_NAMES, 1)}, zero="excluded"
        )
        products["suitability_class"] = Product(
            Band("Suitability class (0 excluded)", "uint8", "class 1-5"), classes, _classes
        )
        products["suitability"] = Product(
            Band("Suitability (0 excluded)", unit="score 1-5"), replace(smooth, zero="excluded"), _suitability
        )
    if (samples := scenario.weight_samples) is not None:
        render = partial(_on_available, Probability(scenario.scores, samples))
        products["probability"] = Product(
            Band("Probability of class 4 or better", unit="1"), Style(COOL, span=(0, 1)), render, False
        )
    dtype = scenario.bits.dtype.name
    band = Band(
        "Exclusion rules (0 none)", dtype, "bits", {f"BIT_{index}": name for index, name in enumerate(scenario.rules)}
    )
    products["exclusions"] = Product(band, Style(bits=list(scenario.rules)), partial(_exclusions, scenario, band))
    if scenario.energy:
        products |= _of_energy(scenario.energy)
    if scenario.costs:
        band = Band("Levelised cost of energy", unit="per MWh", smooth=True)
        products["lcoe"] = Product(band, Style(WARM, most_times_least=3), partial(_only_on_available, scenario.costs))
    for name, criterion in scenario.criteria.items():
        stepped = not isinstance(criterion, SmoothScores)
        style = Style(SCORES, {score: str(score) for score in range(1, 6)}) if stepped else smooth
        products[f"scores/{name}"] = Product(
            Band(f"Score for {name}", "uint8" if stepped else "float32", "score 1-5"),
            style,
            partial(_scores, criterion),
            source=criterion,
        )
    for name, layer in scenario.layers.items():
        products[f"layers/{name}"] = Product(
            Band(f"Layer {name}", unit=layer.unit, smooth=not (layer.categorical or layer.legend)),
            Style(KINDS, layer.legend) if layer.legend else Style(),
            partial(_values, layer, 0),
            False,
            layer,
        )
    return products


def _of_energy(energy: Energy) -> dict[str, Product]:
    at_hub, climate = f"at {energy.climate.hub_height:g} m", energy.climate

    def amount(description: str, unit: str, step: Step[np.ndarray]) -> Product:
        return Product(
            Band(description, unit=unit, smooth=True), Style(), partial(_values, step, _SPARE_BITS), source=step
        )

    products = {
        "energy_yield": Product(
            Band("Energy yield (0 excluded)", unit="MWh/km²/year", smooth=True),
            Style(WARM, zero="excluded"),
            partial(_on_available, energy.per_km2),
        ),
        "capacity_factor": amount("Capacity factor after losses", "1", energy.factor),
        "wind_speed": amount(f"Mean wind speed {at_hub}", "m/s", MeanSpeed(climate)),
        "power_density": amount(f"Wind power density {at_hub}", "W/m²", PowerDensity(climate)),
    }
    for name, (description, unit, derive) in _ON_REQUEST.items():
        products[name] = Product(
            Band(f"{description} {at_hub}", unit=unit, smooth=True),
            Style(),
            partial(_of_the_wind, climate, derive),
            False,
            climate,
        )
    if len(energy.machines) > 1:
        names = {number: machine.turbine.name for number, machine in enumerate(energy.machines, 1)}
        render = partial(_whole_numbers, TurbineNumber(energy.factor.best))
        products["best_turbine"] = Product(
            Band("Best turbine (0 none)", "uint8", "number"), Style(KINDS, names, zero="none allowed"), render
        )
    return products


def expand_names(wanted: list[str] | None, products: dict[str, Product]) -> list[str]:
    """Return the products that `outputs.rasters` asks for. A folder's name stands for all in it."""
    if wanted is None:
        return [name for name, product in products.items() if product.by_default]
    asked = {name.removesuffix(".tif").rstrip("/*") for name in wanted}
    if "default" in asked:
        asked |= set(expand_names(None, products))
    return [name for name in products if {name, name.split("/")[0], "all"} & asked]


def check_name(wanted: str, offers: list[dict[str, Product]]) -> None:
    """Refuse a raster that neither the study nor any scenario can write."""
    if not any(expand_names([wanted], products) for products in offers):
        names = dict.fromkeys(part for products in offers for name in products for part in (name, name.split("/")[0]))
        raise InputError(f"this study has no raster '{wanted}'. {suggest(wanted, [*names, 'default', 'all'])}")


def _suitability(tile: Tile, verdict: Verdict) -> np.ndarray:
    assert verdict.suitability is not None
    return _masked(verdict.suitability, verdict.status, 0)


def _classes(tile: Tile, verdict: Verdict) -> np.ndarray:
    return verdict.status | (verdict.status >= NO_DATA) * np.uint8(NO_SCORE)


def _exclusions(scenario: Scenario, band: Band, tile: Tile, verdict: Verdict) -> np.ndarray:
    """0 only where every rule is known not to hold."""
    bits = tile.get(scenario.bits).copy()
    if (gaps := tile.get(Gaps(tuple(rule.values for rule in scenario.rules.values())))) is not None:
        bits[gaps & (bits == 0)] = band.nodata
    if not tile.all_inside:
        bits[~tile.inside] = band.nodata
    return bits


def _scores(criterion: Step[np.ndarray], tile: Tile, verdict: Verdict) -> np.ndarray:
    scores = tile.get(criterion)
    if scores.dtype != np.uint8:
        return _masked(np.where(scores == NO_SCORE, np.float32(np.nan), scores), _everywhere(tile), _SPARE_BITS)
    return scores if tile.all_inside else scores | ~tile.inside * np.uint8(NO_SCORE)


def _of_the_wind(climate: Climate, derive: Callable[[HubWind], np.ndarray], tile: Tile, verdict: Verdict) -> np.ndarray:
    return _masked(derive(tile.get(climate)), _everywhere(tile), _SPARE_BITS)


def _values(step: Step[np.ndarray], spare_bits: int, tile: Tile, verdict: Verdict) -> np.ndarray:
    return _masked(tile.get(step), _everywhere(tile), spare_bits)


def _whole_numbers(step: Step[np.ndarray], tile: Tile, verdict: Verdict) -> np.ndarray:
    return np.nan_to_num(_values(step, 0, tile, verdict), nan=NO_SCORE).astype(np.uint8)


def _on_available(step: Step[np.ndarray], tile: Tile, verdict: Verdict) -> np.ndarray:
    return _masked(tile.get(step), verdict.status, _SPARE_BITS)


def _only_on_available(step: Step[np.ndarray], tile: Tile, verdict: Verdict) -> np.ndarray:
    """For a cost, where a 0 on excluded land would read as free."""
    return _masked(tile.get(step), np.where(verdict.available, verdict.status, np.uint8(NO_DATA)), _SPARE_BITS)


def _everywhere(tile: Tile) -> np.ndarray:
    """A status that hides only what is outside the area."""
    return tile.inside.view(np.uint8) if tile.all_inside else ~tile.inside * np.uint8(NO_DATA) + np.uint8(1)


def _masked(values: np.ndarray, status: np.ndarray, spare_bits: int) -> np.ndarray:
    result = np.empty_like(values)
    _mask_and_round(values.ravel().view(np.uint32), status.ravel(), spare_bits, result.ravel().view(np.uint32))
    return result


@kernel
def _mask_and_round(floats: np.ndarray, status: np.ndarray, spare_bits: int, result: np.ndarray) -> None:
    """Work on the bits of float32 values: 0 where excluded, one NaN for all gaps, and the rest rounded."""
    half, kept = np.uint32((1 << spare_bits) >> 1), np.uint32(0xFFFFFFFF << spare_bits & 0xFFFFFFFF)
    nan, infinity, unsigned = np.uint32(0x7FC00000), np.uint32(0x7F800000), np.uint32(0x7FFFFFFF)
    for i in range(len(result)):
        value = np.uint32(np.uint32(floats[i] + half) & kept)
        value = nan if (status[i] >= NO_DATA) | (np.uint32(floats[i] & unsigned) > infinity) else value
        result[i] = np.uint32(0) if status[i] == EXCLUDED else value
