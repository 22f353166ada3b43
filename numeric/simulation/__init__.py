"""Monte Carlo studies that draw only the top order statistics."""
