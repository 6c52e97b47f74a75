"""Selection, duplicates, merging and averaging (section 2 of the paper)."""
