"""One module per command. Each has a `command`, and imports its machinery late so that `--help` is quick."""
