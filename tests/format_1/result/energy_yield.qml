<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0" classificationMax="13936.0">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0" maximumValue="13936.0">
<item value="0" color="#9a938c" label="excluded" alpha="255"/><item value="1e-06" color="#ffffd4" label="0" alpha="255"/>
<item value="3484.0" color="#fed98e" label="3,484" alpha="255"/>
<item value="6968.0" color="#fe9929" label="6,968" alpha="255"/>
<item value="10452.0" color="#d95f0e" label="10,452" alpha="255"/>
<item value="13936.0" color="#662506" label="13,936" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>