"""The public interface: `Graph`, `Pattern`, `Result` and the functions.

It is thin, and the place that joins `_run`, `_read` and `_write`. It may use those and
`_model`. A function imports the reader, run or writer that it needs when it is called, which keeps
`import flexis` light.
"""
