"""Everything that a run needs, read and checked before any cell is computed."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from siting.errors import InputError
from siting.study.cost_steps import build_costs
from siting.study.criteria import Criterion, Rule, build_criterion, build_rule
from siting.study.document import Document, Problems
from siting.study.energy import NO_TURBINE, Energy, TurbineNumber
from siting.study.energy_plan import Turbines, build_energy, check_heights
from siting.study.existing import Existing
from siting.study.farm_plan import Farms, build_farms, check_needs
from siting.study.layers.base import Layer
from siting.study.layers.distance import Distance
from siting.study.layers.library import Layers, Library
from siting.study.preview import Preview
from siting.study.products import Product, check_name, expand_names, offered
from siting.study.region import Region, build_region
from siting.study.scenario import Scenario
from siting.study.schema import MAX_RULES, StudySpec
from siting.study.validation import validate
from siting.study.weights import Weights, build_weights


@dataclass(frozen=True, eq=False)
class Plan:
    """A study, ready to run. It can be pickled, and no tile changes it."""

    name: str
    region: Region
    layers: list[Layer]
    scenarios: list[Scenario]  # the study itself comes first
    products: list[dict[str, Product]]  # the rasters that each writes
    existing: Existing | None
    files: list[Path]

    @cached_property
    def preview(self) -> Preview:
        """The cells that the report shows, with no values."""
        return Preview.of(self.region.grid, len(self.scenarios[0].criteria) + 6)


def build_plan(document: Document) -> Plan:
    """Validate a study and open its inputs, or raise one error with all that is wrong."""
    problems = Problems(document)
    specs = validate(problems)
    if not specs:
        problems.raise_any()
    base = specs[None]
    name = base.name or (document.path.stem if document.path else "Study")
    region = build_region(base, name, problems)

    library, turbines = Library(), Turbines(document.folder)
    scenarios = [
        _build_scenario(spec, base, library, turbines, problems.of_scenario(key)) for key, spec in specs.items()
    ]
    chosen = _choose_rasters(scenarios, problems)
    layers = library.open(region) if region else []
    existing = None
    if region and base.existing:
        with problems.at("existing"):
            existing = Existing.read(base.existing, region.grid, document.folder)
    problems.raise_any()
    assert region is not None

    for scenario in scenarios:
        if scenario.energy:
            check_heights(scenario.energy.climate)
    # Only now do the layers know their units.
    products = [
        {name: product for name, product in offered(s).items() if name in names}
        for s, names in zip(scenarios, chosen, strict=True)
    ]
    files = [*filter(None, [document.path]), *region.files, *turbines.files, *(existing.files if existing else [])]
    files += [file for layer in layers for file in layer.files]
    files += [file for scenario in scenarios for file in (*scenario.weights.files, *scenario.farms.files)]
    return Plan(name, region, layers, scenarios, products, existing, list(dict.fromkeys(files)))


def _build_scenario(
    spec: StudySpec, base: StudySpec, library: Library, turbines: Turbines, problems: Problems
) -> Scenario:
    layers = Layers(spec.layers, library, problems)
    criteria: dict[str, Criterion] = {}
    for name, criterion in spec.criteria.items():
        with problems.at("criteria", name):
            place = problems.document.describe(problems.locate(("criteria", name)))
            criteria[name] = build_criterion(name, criterion, layers, place)

    weights = Weights()
    if not any(location[0] in ("criteria", "weights") for location in problems.dropped):
        with problems.at("weights"):
            removed = base.criteria.keys() - spec.criteria.keys()
            weights = build_weights(spec.weights, list(spec.criteria), removed, problems.document.folder)

    if spec.sensitivity and not base.criteria and not spec.criteria and not problems.dropped:
        problems.add(("sensitivity",), "there are no criteria, so there are no weights to vary. Remove this section.")

    rules: dict[str, Rule] = {}
    for name, exclusion in spec.exclusions.items():
        with problems.at("exclusions", name):
            rules[name] = build_rule(name, exclusion, layers)

    energy = None
    if spec.energy:
        with problems.at("energy"):
            energy = build_energy(spec.energy, layers, turbines, problems)
            own = _energy_rules(energy, spec.energy.min_capacity_factor)
            if clash := own.keys() & rules.keys():
                raise InputError(f"this section makes a rule named '{min(clash)}'. Rename the exclusion of that name.")
            rules |= own
    for name in spec.outputs.statistics:
        with problems.at("outputs", "statistics"):
            layers[name].use_values()
    if len(rules) > MAX_RULES:
        problems.add(
            ("exclusions",),
            f"there are {len(rules)} rules, over the limit of {MAX_RULES}. "
            "Join some: a layer can list several files, and a rule several classes.",
        )
        rules = {}
    costs, farms = None, Farms()
    if not problems.dropped and (energy or not spec.energy):
        check_needs(spec, problems)
        farms = build_farms(spec, energy, layers, problems)
    if spec.costs and energy:
        with problems.at("costs"):
            costs = build_costs(spec.costs, energy.factor, layers)
    scenario = Scenario(problems.scenario, spec, layers.by_name, criteria, weights, rules, energy, costs, farms)
    for layer in scenario.used_layers if spec.sites else ():
        if isinstance(layer, Distance):
            layer.use_values()  # each site gives its own
    return scenario


def _energy_rules(energy: Energy, least_factor: float | None) -> dict[str, Rule]:
    rules = {} if least_factor is None else {"min_capacity_factor": Rule(energy.factor, "below", (least_factor,))}
    if len(energy.machines) > 1 and all(machine.turbine.iec_class for machine in energy.machines):
        rules["iec_class"] = Rule(TurbineNumber(energy.factor.best), "within", (NO_TURBINE,))
    return rules


def _choose_rasters(scenarios: list[Scenario], problems: Problems) -> list[list[str]]:
    offers = [offered(scenario) for scenario in scenarios]
    sound = not problems.messages  # else a raster may be missing only because its section has a problem
    chosen = []
    for scenario, products in zip(scenarios, offers, strict=True):
        for wanted in (scenario.spec.outputs.rasters or []) if sound else []:
            with problems.of_scenario(scenario.name).at("outputs", "rasters"):
                check_name(wanted, offers)
        chosen.append(expand_names(scenario.spec.outputs.rasters, products))
        for name, layer in scenario.layers.items():
            if f"layers/{name}" in chosen[-1]:
                layer.use_values()
    return chosen
