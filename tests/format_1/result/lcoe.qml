<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="80.8125" classificationMax="147.15625">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="80.8125" maximumValue="147.15625">
<item value="80.8125" color="#ffffd4" label="80.8" alpha="255"/>
<item value="97.3984375" color="#fed98e" label="97.4" alpha="255"/>
<item value="113.984375" color="#fe9929" label="114.0" alpha="255"/>
<item value="130.5703125" color="#d95f0e" label="130.6" alpha="255"/>
<item value="147.15625" color="#662506" label="147.2" alpha="255"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader>
</rasterrenderer>
</pipe>

</qgis>