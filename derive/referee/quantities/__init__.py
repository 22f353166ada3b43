"""The general questions. Importing a module here registers its own."""
