"""The mounting rotation and clock offset between two rigidly joined orientation sensors."""
