"""Points as curves with names of their own, and as tables: for the terminal, Jupyter, pgfplots and CSV."""

from sage_gaut.simulation.tables.cells import csv_curves
from sage_gaut.simulation.tables.display import html_table, text
from sage_gaut.simulation.tables.identity import by_curve, legends
from sage_gaut.simulation.tables.latex import pgfplots, pgfplots_curves

__all__ = ["by_curve", "csv_curves", "html_table", "legends", "pgfplots", "pgfplots_curves", "text"]
