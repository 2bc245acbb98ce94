"""Readers of what is already in memory: edges, data frames, matrices and other graphs."""
