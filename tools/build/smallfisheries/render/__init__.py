"""Builds the book, with Quarto or without it, and single-file reports."""

from smallfisheries.render.book import RenderedBook, render_book
from smallfisheries.render.report import write_report

__all__ = ["RenderedBook", "render_book", "write_report"]
