"""Three views of the law of H = sqrt(k) (Hill/gamma - 1): exact, expanded and simulated."""
