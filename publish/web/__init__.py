"""What every route relies on: the service, URIs, content negotiation, errors and limits."""
