"""The text of Word documents and PDFs."""
