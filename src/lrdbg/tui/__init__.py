"""The full-screen debugger. Only this package imports Textual."""
