"""The fits behind `Calibrated`. Start them with tools/calibrate.py."""
