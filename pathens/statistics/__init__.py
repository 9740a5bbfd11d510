"""What is computed for a realization, and how."""
