"""Files that leave lrdbg: JSON, report tables, pictures and generated parsers."""
