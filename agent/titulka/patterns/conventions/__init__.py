"""Step 4: apply the conventions for sacred books, laws, language versions and related works."""
