"""The panes, one to a module. Each reads the debugger's state and makes lines; none is a widget."""
