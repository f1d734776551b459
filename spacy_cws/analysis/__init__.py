"""Jobs on the words of a collection of texts."""
