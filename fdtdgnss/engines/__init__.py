"""What steps the fields of a meshed scene."""
