"""Step 1: say what each part of a page is."""
