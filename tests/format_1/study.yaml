# Made-up data. With its result folder, this is the record of format 1: change neither.
name: Format 1 (made up)
zones: {path: zones.geojson, name: name}
grid: {resolution: 200 m}
layers:
  wind: {interpolate: stations.csv, value: speed}
  masts: {distance: stations.csv}
criteria:
  wind: {breaks: [6, 6.5, 7], scores: [1, 3, 4, 5]}
  masts: {breaks: [1.5 km], scores: [5, 3]}
weights: {pairwise: {wind: {masts: 2}}}
exclusions: {masts: {within: 300 m}}
energy:
  speed: wind
  shape: 2
  height: 80 m
  elevation: 2000
  turbine: Vestas V90 2 MW
  hub_height: 80 m
  availability: 0.97
  array_efficiency: 0.9
sites: {min_score: 4, min_area: 1 km2}
layout: {along: 10 D, across: 5 D, direction: 80}
costs: {capex_per_kw: 1500, opex_per_kw_year: 60, discount_rate: 10 %, lifetime: 25, price: 120}
