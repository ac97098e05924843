"""The one robust fit behind lever arms, clock drift, untimed pairs and gyros."""
