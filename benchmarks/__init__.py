"""Timings of the library and the workflow, beside their peers. Run `./reproduce benchmark`."""
