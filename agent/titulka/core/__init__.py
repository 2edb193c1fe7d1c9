"""The pure core: the types of the cataloguing domain and the decisions that need no I/O."""
