"""Files of timed labels, as annotation tools write them."""
