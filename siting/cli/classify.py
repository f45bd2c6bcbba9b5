"""`siting classify`."""

from pathlib import Path
from typing import Annotated

import typer

from siting.cli.options import option, parse_shares


def classify(
    images: Annotated[list[Path], typer.Argument(metavar="IMAGE...", help="A multi-band image, or band files.")],
    training: Annotated[Path, option("POLYGONS", "Polygons of known land cover.")],
    class_column: Annotated[str, option("NAME", "Their column of class names.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.tif", help="The land cover to write.")],
    priors: Annotated[str | None, option("LIST", "Such as crops=5,water=1. [default: equal]")] = None,
    reject: Annotated[float, option("SHARE", "Leave as nodata pixels this unlikely in their class, such as 0.01.")] = 0,
    holdout: Annotated[float, option("SHARE", "Of the polygons, to measure accuracy on.")] = 0.3,
    nodata: Annotated[float | None, option("VALUE", "A value that means missing, such as Sentinel-2's 0.")] = None,
) -> None:
    """Make land cover from satellite bands, by maximum likelihood."""
    import pandas as pd

    from siting._progress import announcing_compilation
    from siting.landcover import api

    shares = parse_shares("--priors", priors)
    with announcing_compilation(True):
        found = api.classify(
            images,
            training,
            class_column,
            output,
            priors=shares,
            reject=reject,
            holdout=holdout,
            nodata=nodata,
            progress=True,
        )
    if found.get("overall_accuracy") is not None:
        table = pd.DataFrame(found["confusion_matrix"]).T.assign(
            **{"producer's": found["producers_accuracy"], "user's": found["users_accuracy"]}
        )
        print("Held-out pixels, a row for each true class:", table.to_string(float_format="%.3f", na_rep="-"), sep="\n")
        kappa = "" if found["kappa"] is None else f", kappa {found['kappa']:.3f}"
        print(f"Overall accuracy {found['overall_accuracy']:.3f}{kappa}")
    print(f"Wrote {output}, and its accuracy in {output.with_suffix('.json').name}")
