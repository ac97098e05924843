"""The third stage of reading: from cells to stamps and numbers in SI units."""
