"""Points and curves as tables: for the terminal, Jupyter, LaTeX, pgfplots and CSV."""

from sage_gaut.results.tables.cells import csv_curves
from sage_gaut.results.tables.display import html_table, latex_table, text
from sage_gaut.results.tables.plot_tables import pgfplots, pgfplots_curves

__all__ = ["csv_curves", "html_table", "latex_table", "pgfplots", "pgfplots_curves", "text"]
