"""The second stage of reading: what each column means."""
