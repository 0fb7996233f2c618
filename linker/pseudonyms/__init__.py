"""Move titles to the identity (real name or pseudonym) under which they appeared, and suggest records to split.

The method and the section numbers are those of Schilling and Wiesenmüller (2024). steps.py runs it: families gathers
the related records, names_on_title reads each title, rulings decides, and family_results makes the links.
"""
