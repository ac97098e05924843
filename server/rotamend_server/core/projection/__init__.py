"""The closest rotation to a matrix, and the repair of drift."""
