"""The steps of `link`. steps.py runs them in order: graph_update, candidates, comparisons, rounds, cluster_update."""
