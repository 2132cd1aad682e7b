"""Results put into words and styled lines, for the command line and the screen alike."""
