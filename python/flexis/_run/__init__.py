"""The level loop with its limits, progress, checkpoints and cluster; and questions to a graph.

It may use `_model`, and knows nothing of `_read` or `_write`.
"""
