"""One module per kind of `onomast export`, made like those in `commands`."""
