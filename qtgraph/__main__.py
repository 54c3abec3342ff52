"""`python -m qtgraph`."""

from qtgraph.cli.main import main

if __name__ == "__main__":
    main()
