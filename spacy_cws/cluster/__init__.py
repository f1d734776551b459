"""Words, tags, entities and counts of many files with Ray, on one machine or many."""
