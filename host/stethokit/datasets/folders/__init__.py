"""Folders whose layout, or whose files' own headers, give the labels."""
