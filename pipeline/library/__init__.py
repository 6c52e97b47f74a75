"""Training, calibrating and validating a template library (appendix A of the paper)."""
