<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="5.70263671875" classificationMax="7.59912109375">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="5.70263671875" maximumValue="7.59912109375">
<item value="5.70263671875" color="#f7fcfd" label="5.70" alpha="255"/>
<item value="6.1767578125" color="#bfd3e6" label="6.18" alpha="255"/>
<item value="6.65087890625" color="#8c96c6" label="6.65" alpha="255"/>
<item value="7.125" color="#88419d" label="7.12" alpha="255"/>
<item value="7.59912109375" color="#4d004b" label="7.60" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>