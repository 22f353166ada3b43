"""What a statement's names, words and conditions mean, whatever it is about."""
