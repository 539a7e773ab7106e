"""`solvarme genopt`."""

from pathlib import Path
from typing import Annotated

import typer

from solvarme.cli import options, terminal
from solvarme.cli.interrupts import resumable
from solvarme.quoting import quoted


def command(
    project: Annotated[
        Path, typer.Argument(metavar="FILE.ini", help="The project's initialisation file.")
    ],
    convert: Annotated[
        bool, typer.Option("--convert", help="Run nothing, and write the project as a study file.")
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help=("Stop a simulation that takes longer than this, and count it as failed."),
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="PATH=VALUE",
            help=(
                "Change one key of the study, as in simulator.comma=decimal. Repeat the flag to "
                "change several keys."
            ),
        ),
    ] = None,
    out: options.OutFlag = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help=("Run this number of simulations at the same time."),
            show_default="UnitsOfExecution",
        ),
    ] = None,
    seed: options.SeedFlag = None,
    resume: options.ResumeFlag = False,
    scheduler: options.SchedulerFlag = None,
    xlsx: options.XlsxFlag = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Run a GenOpt project, or convert it to a study.

    The command reads the project's GenOpt files, and starts the simulation
    program that they name for each design.

    Example: solvarme genopt project.ini --convert
    """
    # Ctrl-C within this block ends the command with advice on --resume.
    with resumable():
        from solvarme.cli.progress import showing_progress
        from solvarme.cli.views.study import show_result
        from solvarme.genopt import run_project, write_study
        from solvarme.studies.external import from_genopt

        flags = {"seed": seed, "simulator.time_limit_s": time_limit}
        overrides = options.overrides(settings) | {
            path: value for path, value in flags.items() if value is not None
        }
        # The conversion holds the project as the keys of a study, with notes for the user.
        conversion = from_genopt.convert(project.expanduser())
        terminal.warn_plainly(conversion.notes)
        if convert:
            path = write_study(conversion, overrides, out)
            if as_json:
                terminal.print_json({"study": str(path), "warnings": conversion.notes})
            else:
                terminal.say(f"Wrote {path}. Run it with: solvarme run {quoted(path)}")
            return
        with showing_progress() as progress:
            result, ended_by_error = run_project(
                conversion,
                overrides=overrides,
                out=out,
                jobs=jobs,
                resume=resume,
                scheduler=scheduler,
                progress=progress,
                xlsx=xlsx,
            )
    show_result(result, as_json=as_json, already_shown=conversion.notes)
    # GenOpt's listings of results are written beside the project's command file.
    terminal.note(f"The listings are in {conversion.project.search.path.parent.absolute()}")
    # A failed design has stopped the search, because the project sets StopAtError.
    if ended_by_error:
        raise typer.Exit(1)
