"""How the embedded taggers and the embedded entity model are made. docs/embedded.md explains it."""
