"""All the state of a debugging run, with no screen in it."""
