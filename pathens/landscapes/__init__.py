"""Landscapes know states, neighbours and fitness, and nothing about paths."""
