"""Step 3: find the works that a book contains, and choose their treatment."""
