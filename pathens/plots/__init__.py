"""Pictures of results and landscapes.

`panels` says what a figure holds, and `choice` fills in what was left unsaid. Each kind of panel is a function that
draws in a `Frame`, and `figure` sets the frames side by side.
"""

RESULT_KINDS = "histogram", "bars", "curves", "heatmap"
LANDSCAPE_KINDS = "graph", "profile", "energies", "accessible"
KINDS = RESULT_KINDS + LANDSCAPE_KINDS
