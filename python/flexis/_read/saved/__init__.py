"""Readers of the results that flexis has saved."""
