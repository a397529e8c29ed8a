"""Our own stepping loop, which is held to the answers of openEMS."""
