"""How far away the open boundaries have to be."""
