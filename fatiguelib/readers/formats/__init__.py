"""The readers of binary files and of workbooks, one module for each format.

A format has two functions: ``recognises(path, head)``, which is given the first bytes of the
file, and ``read(path, options)``, which returns a `Table`. To add one, write such a module
here, and list it in `FORMATS` of ``readers/recognise.py``. ``parquet.py`` is a short example.
"""
