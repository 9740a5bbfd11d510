"""The tasks of an experiment, and where they run."""
