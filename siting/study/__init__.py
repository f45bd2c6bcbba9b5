"""From a study file to its results: schema, plan, tiles, run and result."""
