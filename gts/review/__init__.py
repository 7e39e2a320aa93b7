"""What a safety review asks for: FMEA, sequences, and the verdict on requirements."""
