"""Text in, checked inputs out: a module for each format."""
