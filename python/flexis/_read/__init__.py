"""Files and objects in: graphs, and saved results.

A reader turns its format into sheets (`sheets`); for a table, `roles` says what each column is.
`spaces` keeps different things with one id apart. `assemble` then picks the labels (`labels`),
numbers the ids and builds the graph, in the same way for every format. It may use `_model`, and
knows nothing of `_run` or `_write`.
"""
