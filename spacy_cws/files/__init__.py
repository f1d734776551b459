"""Users' files: opening them, their encodings and line ends, tables, and writing without loss."""
