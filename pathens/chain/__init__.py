"""A chain is the states that lie on some path, with their jump probabilities and waiting times."""
