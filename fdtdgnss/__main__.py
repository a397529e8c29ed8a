"""`python -m fdtdgnss`."""

from fdtdgnss.cli import main

if __name__ == "__main__":
    main()
