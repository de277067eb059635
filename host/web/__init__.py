"""The web page's source. This file only lets it be installed as package data."""
