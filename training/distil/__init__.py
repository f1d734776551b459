"""A teacher that learns a user's own corpus, and a fast student of that teacher."""
