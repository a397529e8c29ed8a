"""The names that the writer and the reader of a result file share."""

FORMAT_NAME = "fdtdgnss-result"
FORMAT_VERSION = 1


# Spelled out, so that the file does not change when the code's own lists do.
MODE_COLUMNS = ("f0_mhz", "q0", "r_ohm", "efficiency", "q_radiation", "q_loss")
