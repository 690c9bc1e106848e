"""Workbooks, a row at a time.

calamine lays a whole sheet out in memory, blank cells too, so one stray cell costs gigabytes.
openpyxl streams, but only xlsx, and many times more slowly (`benchmarks/workbooks.py`). The tests
hold these readers to calamine's values.
"""
