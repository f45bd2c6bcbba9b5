<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1"><colorPalette>
<paletteEntry value="0" color="#f0f0ea" label="no rule holds" alpha="255"/>
<paletteEntry value="1" color="#332288" label="masts" alpha="255"/>
</colorPalette></rasterrenderer>
</pipe>

</qgis>