"""Step 1: from the bytes of a file to a grid of text, which remembers where each cell was."""
