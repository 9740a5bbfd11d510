"""Result files: writing, reading, merging and summarizing."""
