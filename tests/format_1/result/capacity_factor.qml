<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.1724090576171875" classificationMax="0.319854736328125">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.1724090576171875" maximumValue="0.319854736328125">
<item value="0.1724090576171875" color="#f7fcfd" label="0.172" alpha="255"/>
<item value="0.20927047729492188" color="#bfd3e6" label="0.209" alpha="255"/>
<item value="0.24613189697265625" color="#8c96c6" label="0.246" alpha="255"/>
<item value="0.2829933166503906" color="#88419d" label="0.283" alpha="255"/>
<item value="0.319854736328125" color="#4d004b" label="0.320" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>