"""Step 4: from the rows to a count for each time step and stage."""
