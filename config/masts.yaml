# From masts to a map: each station's row names its series file. Half of the masts are 2 m tall, and half 10 m.
# The stations' places are real; their series, the districts and the fine relief are made up.
name: Masts to map (sample, made-up series)
zones: {path: ../data_samples/blue_nile/made_up_districts.geojson, name: name}
grid: {resolution: 1 km}

layers:
  wind: {interpolate: ../data_samples/blue_nile/made_up_masts.csv, value: mean_speed, height: 10 m, shear: 0.3}
  wind_std: {interpolate: ../data_samples/blue_nile/made_up_masts.csv, value: std_speed, height: 10 m, shear: 0.3}
  elevation: {raster: ../data_samples/blue_nile/made_up_elevation.tif}

energy:
  speed: wind
  std: wind_std
  height: 10 m
  shear: 0.3
  elevation: elevation
  turbine: Vestas V90 2 MW
  hub_height: 80 m
  availability: 0.97
  array_efficiency: 0.9
  capacity_density: 5
