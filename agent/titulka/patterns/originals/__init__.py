"""Step 2: find the candidates for the title of the original, and weigh them."""
