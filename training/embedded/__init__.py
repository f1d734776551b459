"""From the data folder to the embedded models. docs/embedded.md describes the method."""
