"""Dumps: all published data as files, in VIAF's formats and a few more. The `export` commands use the same writers."""
