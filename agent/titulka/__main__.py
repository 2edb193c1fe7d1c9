"""`python -m titulka` runs the command line."""

from titulka.cli import main

if __name__ == "__main__":
    main()
