"""The second stage of a call: threads, slots and memory, or else a refusal."""
