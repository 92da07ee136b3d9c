"""The VBA and the ribbon that are written by hand. They are ASCII, to suit every code page."""
