"""The kinds of layer, one to a module."""
