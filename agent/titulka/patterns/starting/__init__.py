"""Before the steps, where there is no draft: start one from the title page."""
