"""Files whose records are not rows of plain cells."""
