"""A function for each command. Each imports what it needs itself, so that no other waits for it."""
