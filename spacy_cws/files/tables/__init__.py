"""Tables with a column of text: reading that column, and writing the table again with a column of words."""
