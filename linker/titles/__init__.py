"""Link the names in title records to authority records, by the methods of Glagla-Dietz et al. (2024).

Section numbers in this package refer to that paper. steps.py runs the four steps: index_update, work_groups,
number_update, and then field_verdicts for each of the blocks.
"""
