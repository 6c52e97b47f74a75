"""Cross-validation of the whole method, training and calibration included."""
