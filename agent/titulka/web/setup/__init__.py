"""Set-up in the browser: the settings, the indexes, and the model's test and exam."""
