"""What is done with a finished matplotlib figure, inside the notebook's kernel.

`plotted` reads its numbers back, for `checksum` to sum up and for `export` to write as CSV.
`resize` lays it out for the width of a journal's column, and `overlaps` judges the result.
"""
