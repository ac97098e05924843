"""The usual mistakes, each put into real recordings, and what every estimator makes of them."""
