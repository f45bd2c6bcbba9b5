"""What `siting check` tells of a study that has no problems."""

from siting.errors import counted, listing
from siting.geo import ellipsoid
from siting.study.plan import Plan


def describe_plan(plan: Plan) -> str:
    """Return a few lines on the grid, the layers and the weights."""
    grid, study = plan.region.grid, plan.scenarios[0]
    lines = [
        f"{plan.name}: ready to run.",
        f"Grid: {grid.width:,} by {grid.height:,} cells of {grid.cell_size:,.0f} m, {ellipsoid.describe_crs(grid.crs)}",
        f"Area: {ellipsoid.describe_bounds(grid.lonlat_bounds)}, in {counted(len(plan.region.names), 'zone')}",
        "Layers:",
        *(f"  {layer.name}: {layer.describe()}" for layer in plan.layers),
    ]
    if study.criteria:
        lines.append(f"Weights: {listing((f'{name} {share:.3f}' for name, share in study.weights.shares.items()), 50)}")
    if study.weights.analysis:
        lines.append(f"Consistency ratio: {study.weights.analysis.consistency_ratio:.3f}")
    if len(plan.scenarios) > 1:
        lines.append(f"Scenarios: {listing(scenario.name for scenario in plan.scenarios[1:])}")
    return "\n".join(lines)
