"""The Flask app: URIs, RDF, pages, APIs and dumps."""
