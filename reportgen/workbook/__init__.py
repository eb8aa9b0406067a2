"""A workbook file in, an assessment out: typed subjects in base units, each value with its address.

`reading` leads through these stages:

1. `formats` reads a file into raw cells, and `tables.contents` finds the tables of known sheets in them; `layouts`
   sets aside the rows that are no data, and turns what stands across the top into rows.
2. `tables.pulling` adds the rows of the files that a table names, as `exports` picks and translates them, and
   `tables.ids` gives each row its subject. `foreign` leaves aside what only has the name of one of `newcomers`.
3. `tables.conversion` types the cells with `values`; `tables.duplicates` drops what came twice.
4. `tables.subjects` and `tables.requirements` gather the rows for the `Assessment`.

If that is refused, `older` offers the readings of format 1.
"""
