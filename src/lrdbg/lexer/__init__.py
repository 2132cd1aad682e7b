"""Token rules (declared, inferred or from flex) and the scanners that apply them."""
