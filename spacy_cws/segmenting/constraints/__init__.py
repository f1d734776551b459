"""What is known of a text before any model sees it: the rules and the dictionaries."""
