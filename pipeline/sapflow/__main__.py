"""`python -m sapflow` is the `sapflow` command."""

from sapflow.cli import app

if __name__ == "__main__":
    app(prog_name="sapflow")
