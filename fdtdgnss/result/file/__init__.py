"""The result file, as docs/result-format.md describes it.

The format is a promise: what one release wrote, every later one reads. Adding a dataset or an
attribute keeps the version, and the reader must then do without it. Anything else raises it.
"""

from fdtdgnss.result.file.layout import FORMAT_NAME, FORMAT_VERSION
from fdtdgnss.result.file.reader import read_result
from fdtdgnss.result.file.writer import write_result

__all__ = ["FORMAT_NAME", "FORMAT_VERSION", "read_result", "write_result"]
