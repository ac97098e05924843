"""A fleet: the plans of its calls, the journal from which it resumes, and what drives them."""
