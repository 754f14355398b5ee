"""What each result's `plot` draws: a module for each folder of the mathematics.

A function here takes a result and one Matplotlib axes. It changes no global setting.
"""
