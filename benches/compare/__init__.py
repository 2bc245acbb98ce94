"""Side-by-side benchmarks. Run `python -m compare --help` in `benches/`."""
