"""A terminal debugger for LR and LL(1) parsers."""
