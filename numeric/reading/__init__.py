"""One column of numbers from a file as people save them. Ambiguity is an error, not a guess."""
