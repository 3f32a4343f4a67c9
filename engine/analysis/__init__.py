"""What the tuner and the calibration make of a sound."""
