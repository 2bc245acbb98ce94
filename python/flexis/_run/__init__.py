"""The level loop, and all that attaches to it: limits, progress, checkpoints and clusters."""
