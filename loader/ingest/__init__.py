"""From parsed records to the store. steps.py runs a load."""
