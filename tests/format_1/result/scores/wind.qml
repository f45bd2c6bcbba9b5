<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1"><colorPalette>
<paletteEntry value="1" color="#ffffcc" label="1" alpha="255"/>
<paletteEntry value="2" color="#a1dab4" label="2" alpha="255"/>
<paletteEntry value="3" color="#41b6c4" label="3" alpha="255"/>
<paletteEntry value="4" color="#2c7fb8" label="4" alpha="255"/>
<paletteEntry value="5" color="#253494" label="5" alpha="255"/>
</colorPalette></rasterrenderer>
</pipe>

</qgis>