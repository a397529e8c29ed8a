"""The names of the GNSS bands, and their centres in MHz."""

GNSS_BANDS = {
    # GPS. QZSS shares all three, and NavIC L1 and L5.
    "L1": 1575.42,
    "L2": 1227.60,
    "L5": 1176.45,
    # Galileo
    "E1": 1575.42,
    "E5": 1191.795,
    "E5a": 1176.45,
    "E5b": 1207.14,
    "E6": 1278.75,
    # BeiDou
    "B1I": 1561.098,
    "B1C": 1575.42,
    "B2": 1191.795,  # B2a and B2b as one signal
    "B2I": 1207.14,
    "B2a": 1176.45,
    "B2b": 1207.14,
    "B3I": 1268.52,
    # GLONASS: channel 0 of the two FDMA bands, and the CDMA carriers
    "G1": 1602.0,
    "G2": 1246.0,
    "G1a": 1600.995,
    "G2a": 1248.06,
    "G3": 1202.025,
    # QZSS
    "L6": 1278.75,
    # NavIC
    "S": 2492.028,
}
