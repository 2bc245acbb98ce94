"""Files and objects in: graphs, and saved results.

`graphs` opens the input and calls its reader, in `formats` or `memory`. A reader gives `tables` of
edges and vertices; where those are plain `columns`, `guess` gives each its role. `assemble` then
numbers the ids and builds the graph, in the same way for every format. `saved` reads results. All
may use `_model`, and none knows of `_run` or `_write`.
"""
