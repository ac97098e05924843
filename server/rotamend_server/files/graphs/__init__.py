"""Files that hold a graph of relative rotations: g2o, or a table with a row for each edge."""
