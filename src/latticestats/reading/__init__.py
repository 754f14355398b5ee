"""From a user's file or table to a checked field. docs/files.md says what is read, and how.

`readers` tells the kind of source from its content, and checks the `field` that comes back.

    text_files, workbooks -> layouts -> cells -> long_tables   headings, positions, terms
    frames ------------------------------^    -> field_maps    margins, label_lines, odd_lines
    rasters, arrays

`tokens` reads one cell, `labels` a series of them, `coordinates` finds a grid in measured
positions, and `codes` knows the numbers that are not amounts.
"""
