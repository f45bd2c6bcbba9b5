# The continental method of Mentis (2013): exclusions, then energy on what is left, for each country.
# Borders, cities, land cover and elevation are real. Wind, power lines, parks, consumption and farms are made up.
name: Africa (sample, made-up wind, grid and parks)
zones:
  path: ../data_samples/africa/countries.geojson
  name: name
  consumption: {path: ../data_samples/africa/made_up_consumption.csv, name: country, value: made_up_gwh}
grid: {resolution: 5 km}  # the study used 1 km, on finer data than the sample holds

layers:
  wind: {raster: ../data_samples/africa/made_up_wind_speed.tif}
  wind_std: {raster: ../data_samples/africa/made_up_wind_std.tif}
  elevation: {raster: ../data_samples/africa/elevation.tif}
  slope: {slope: elevation}
  land_cover: {raster: ../data_samples/africa/land_cover.tif, legend: modis-igbp}
  cities: {distance: ../data_samples/africa/cities.csv}
  power_lines: {distance: ../data_samples/africa/made_up_power_lines.geojson}
  parks: {distance: ../data_samples/africa/made_up_parks.geojson}

exclusions:
  water: {layer: land_cover, classes: [water, wetlands]}
  protected: {layer: parks, within: 0}
  forest: {layer: land_cover, classes: [1, 2, 3, 4, 5, woody savannas]}  # stands in for tree cover above 20 %
  high: {layer: elevation, above: 2000 m}
  built_up: {layer: land_cover, classes: [urban]}
  farmland: {layer: land_cover, classes: [croplands, natural vegetation mosaics]}
  steep: {layer: slope, above: 10}
  remote: {layer: cities, above: 200 km}

energy:
  speed: wind
  std: wind_std
  height: 80 m
  elevation: elevation
  turbine: Vestas V90 2 MW
  hub_height: 80 m
  availability: 0.97
  array_efficiency: 0.9
  capacity_density: {layer: slope, breaks: [3, 5], values: [5, 3, 2.5]}  # MW/km²

existing: ../data_samples/africa/made_up_farms.geojson

# The study's tables: zones.csv (area, potential, consumption), exclusions.csv (each rule alone),
# shares.csv (by yield and capacity factor), zones_by_scenario.csv (the cases below) and existing.csv.
outputs: {statistics: [wind, elevation]}

scenarios:
  near_grid:
    exclusions: {far_from_grid: {layer: power_lines, above: 100 km}}
  viable:
    energy: {min_capacity_factor: 0.2}
  rayleigh:
    energy: {std: null, shape: 2}
  enercon:
    energy: {turbine: Enercon E-82 2 MW}
