"""One module for each mathematical object. Series run in powers of e = k^(-1/2)."""
