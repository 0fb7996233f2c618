"""The containers of MARC other than XML and JSON."""
