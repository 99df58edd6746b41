"""Step 2: from a grid to named columns of observations, without titles, totals and remarks."""
