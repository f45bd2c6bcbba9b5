"""Files as people have them, turned into arrays and plain objects."""
