"""From a question to its verdict."""
