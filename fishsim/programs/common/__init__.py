"""What several programs share, and no layer below them should know."""
