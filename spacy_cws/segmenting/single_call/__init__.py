"""The single call: from one short string to what the caller gets. Start with compiled.py."""
