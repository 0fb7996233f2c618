"""The whole file for download, in VIAF's formats and a few more. The `export` commands write the same."""
