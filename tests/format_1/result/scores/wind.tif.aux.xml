<PAMDataset>
<PAMRasterBand band="1">
<GDALRasterAttributeTable tableType="thematic">
<FieldDefn index="0"><Name>Value</Name><Type>0</Type><Usage>5</Usage></FieldDefn>
<FieldDefn index="1"><Name>Class</Name><Type>2</Type><Usage>2</Usage></FieldDefn>
<FieldDefn index="2"><Name>Red</Name><Type>0</Type><Usage>6</Usage></FieldDefn>
<FieldDefn index="3"><Name>Green</Name><Type>0</Type><Usage>7</Usage></FieldDefn>
<FieldDefn index="4"><Name>Blue</Name><Type>0</Type><Usage>8</Usage></FieldDefn>
<Row index="0"><F>1</F><F>1</F><F>255</F><F>255</F><F>204</F></Row>
<Row index="1"><F>2</F><F>2</F><F>161</F><F>218</F><F>180</F></Row>
<Row index="2"><F>3</F><F>3</F><F>65</F><F>182</F><F>196</F></Row>
<Row index="3"><F>4</F><F>4</F><F>44</F><F>127</F><F>184</F></Row>
<Row index="4"><F>5</F><F>5</F><F>37</F><F>52</F><F>148</F></Row>
</GDALRasterAttributeTable>
</PAMRasterBand>
</PAMDataset>