"""The transform between corresponding points, and the mean of rotations."""
