"""Files and pictures out, from plain records. `formats` picks the writer.

It may use `_model`, and knows nothing of `_run` or `_read`.
"""
