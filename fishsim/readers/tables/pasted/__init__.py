"""Tables as they come out of a paper, a web page or Markdown. No number in one is dropped without being counted."""
