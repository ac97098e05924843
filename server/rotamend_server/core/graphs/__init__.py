"""The attitudes that agree best with relative rotations. Start at `estimate.py`."""
