"""The only code that knows openEMS and CSXCAD."""
