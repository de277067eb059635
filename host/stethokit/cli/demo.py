"""stetho demo."""

import click


@click.command(epilog="Example: stetho demo")
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    help="A new folder for the sounds, model and exports. [default: stetho-demo]",
)
def demo(output: str | None) -> int:
    """Train, export, verify, classify and find events, on synthetic sounds."""
    from .walkthrough import run_demo

    return run_demo(output)
