"""Stream models, which take samples as they come and say when each sound happened."""
