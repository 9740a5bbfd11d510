"""Numerical methods on a chain. Its structure picks the method; nothing here knows about biology."""
