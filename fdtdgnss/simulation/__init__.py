"""From a model to a result: plan the grids, solve them, and take them to the mesh limit."""
