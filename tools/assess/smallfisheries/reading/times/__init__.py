"""Step 3: from the time columns to a place for each row on a line of consecutive steps."""
