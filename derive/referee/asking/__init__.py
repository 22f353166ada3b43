"""From a claim to the questions that its parts raise."""
