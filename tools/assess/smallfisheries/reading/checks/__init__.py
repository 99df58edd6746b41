"""Step 5: what would make the sums mislead, and what the analyst should know about them."""
