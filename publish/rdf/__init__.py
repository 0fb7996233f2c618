"""Linked data: what is said about a cluster and the dataset, and its four serialisations."""
