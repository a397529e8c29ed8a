"""GNSS antennas on the openEMS field solver."""
