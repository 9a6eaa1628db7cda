"""A result as a workbook or a report. Both, and the workbench, show the same `Document`."""
