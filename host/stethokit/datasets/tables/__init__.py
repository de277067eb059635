"""Tables of labels, in text files and workbooks."""
