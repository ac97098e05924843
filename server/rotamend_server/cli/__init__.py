"""The `rotamend` command."""
