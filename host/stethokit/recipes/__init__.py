"""How the shipped models are trained and scored, from the public data sets."""
