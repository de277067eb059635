"""Window models, which classify the features of one window at a time."""
