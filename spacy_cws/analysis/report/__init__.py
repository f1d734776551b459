"""A collection's counts as one web page, which has no script and loads nothing, or as a word cloud in SVG."""
