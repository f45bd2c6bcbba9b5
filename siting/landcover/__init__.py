"""Land cover from satellite bands, by supervised maximum likelihood."""
