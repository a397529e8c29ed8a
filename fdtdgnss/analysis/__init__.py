"""Signal and field analysis: arrays in, arrays out."""
