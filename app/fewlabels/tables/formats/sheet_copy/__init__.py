"""Copies one sheet of a workbook to JSON Lines, as a program of its own.

Calamine lays a sheet out densely and aborts when memory runs out, so one stray cell far from the table could
end the server. Here it ends a child process with capped memory. To start fast, this folder imports nothing
else of the package.

Calamine gives what cells hold. `xlsx`, `xls` and `ods` add what it leaves out: how they look.
"""
