"""A winding, or tubes round an impressed source, on a cylindrical grid that follows them."""
