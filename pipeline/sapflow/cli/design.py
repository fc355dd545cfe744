"""The command design."""

from typing import Annotated

import typer

from sapflow.cli.common import Scheduler, print_findings, reporting_errors

Arguments = Annotated[list[str] | None, typer.Argument(metavar="SPEC [NAME] | KIND --KEY VALUE ...")]


def design(arguments: Arguments = None, scheduler: Scheduler = None) -> None:
    """Print the planning figures of a spec's designs, or of one given here."""
    from sapflow.cluster import on_cluster
    from sapflow.run import design_call

    with reporting_errors(), on_cluster(scheduler):
        lines, findings = design_call.answer(arguments or [])
    print("\n".join(lines))
    print_findings(findings, most=None)


COMMANDS = [design]
SETTINGS = {"context_settings": {"ignore_unknown_options": True}, "add_help_option": False}
"""Its options are the keys of a kind of design, so it reads them and gives its help itself."""
