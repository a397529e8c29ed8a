"""Sheets, dielectrics, pins and ports on a rectilinear grid."""
