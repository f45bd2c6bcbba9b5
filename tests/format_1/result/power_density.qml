<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="170.109375" classificationMax="402.46875">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="170.109375" maximumValue="402.46875">
<item value="170.109375" color="#f7fcfd" label="170" alpha="255"/>
<item value="228.19921875" color="#bfd3e6" label="228" alpha="255"/>
<item value="286.2890625" color="#8c96c6" label="286" alpha="255"/>
<item value="344.37890625" color="#88419d" label="344" alpha="255"/>
<item value="402.46875" color="#4d004b" label="402" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>