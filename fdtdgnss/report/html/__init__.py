"""One self-contained page for results, studies and comparisons."""

from fdtdgnss.report.html.page import notebook_html, write_page
from fdtdgnss.report.html.preface import Preface
from fdtdgnss.report.html.sources import report

__all__ = ["Preface", "notebook_html", "report", "write_page"]
