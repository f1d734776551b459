"""The spaCy tokenizer and components. Nothing else imports spaCy at module level."""
