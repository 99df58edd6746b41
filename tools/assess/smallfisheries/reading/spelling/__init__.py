"""What the text of one cell or heading means: a word, a number or a date. Every step uses these."""
