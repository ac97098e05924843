"""Files that hold a graph of relative rotations: g2o, TORO, or a table of edges."""
