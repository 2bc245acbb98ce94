"""Plain values: labels, shapes, settings, records and errors; and files and memory, which every
layer asks about.

It may use only the native module.
"""
