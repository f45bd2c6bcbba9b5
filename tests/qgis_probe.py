"""Run by QGIS's own Python: open a project and each raster alone, render it, and print what QGIS saw."""

import json
import sys
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QSize


def seen(layer):
    raster = isinstance(layer, QgsRasterLayer)
    found = {
        "valid": layer.isValid() and layer.crs().isValid(),
        "renderer": layer.renderer() and layer.renderer().type(),
    }
    return found | {
        "labels": [label for label, _ in layer.legendSymbologyItems()] if raster else layer.fields().names()
    }


def probe(folder):
    project = QgsProject.instance()
    assert project.read(str(folder / "study.qgz"))
    settings, root = QgsMapSettings(), project.layerTreeRoot()
    settings.setDestinationCrs(project.crs())
    settings.setLayers(root.checkedLayers())
    settings.setOutputSize(QSize(700, 700))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(sys.argv[2])
    layers = {
        Path(layer.source().split("|")[0]).relative_to(folder).as_posix(): layer
        for layer in project.mapLayers().values()
    }
    found = {
        "title": project.title(),
        "groups": [group.name() for group in root.children()],
        "project": {name: seen(layer) for name, layer in layers.items()},
        "alone": {name: seen(QgsRasterLayer(str(folder / name))) for name in layers if name.endswith(".tif")},
    }
    for name, layer in layers.items():
        dataset = gdal.OpenEx(str(folder / name))
        table = dataset.GetRasterBand(1).GetDefaultRAT() if isinstance(layer, QgsRasterLayer) else None
        found["project"][name]["table"] = table and [
            table.GetValueAsString(row, 1) for row in range(table.GetRowCount())
        ]
    project.clear()
    return found


application, complaints = QgsApplication([], False), []
application.initQgis()
application.messageLog().messageReceived.connect(lambda text, _, level: level in (1, 2) and complaints.append(text))
gdal.PushErrorHandler(lambda level, _, text: level > gdal.CE_Debug and complaints.append(text))
print(json.dumps(probe(Path(sys.argv[1])) | {"complaints": complaints}), flush=True)
