"""All that the server may import from the client, beside its public names. It is private."""
