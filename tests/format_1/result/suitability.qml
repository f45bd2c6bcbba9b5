<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0" classificationMax="5.0">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0" maximumValue="5.0">
<item value="0" color="#9a938c" label="excluded" alpha="255"/><item value="1.0" color="#ffffcc" label="1.00" alpha="255"/>
<item value="2.0" color="#a1dab4" label="2.00" alpha="255"/>
<item value="3.0" color="#41b6c4" label="3.00" alpha="255"/>
<item value="4.0" color="#2c7fb8" label="4.00" alpha="255"/>
<item value="5.0" color="#253494" label="5.00" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>