"""The first stage of reading: from bytes to rows and columns of cells."""
