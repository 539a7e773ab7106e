"""`solvarme run`."""

from typing import Annotated

import typer

from solvarme.cli import options
from solvarme.cli.interrupts import resumable


def command(
    study: Annotated[
        str,
        typer.Argument(
            metavar="STUDY", help=("A study file, or the name of a bundled study such as storage.")
        ),
    ],
    weather: options.WeatherFlag = None,
    demand: options.DemandFlag = None,
    settings: options.SetFlag = None,
    out: options.OutFlag = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Use this number of threads.", show_default="all cores"),
    ] = None,
    seed: options.SeedFlag = None,
    resume: options.ResumeFlag = False,
    scheduler: options.SchedulerFlag = None,
    xlsx: options.XlsxFlag = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Run a study that compares or optimises designs.

    A study is a sweep over given cases, a search for the best design, a ranking
    of alternatives, or an analysis of uncertainty. The command prints the
    answer, and writes a report and its tables into the result folder.

    Example: solvarme run alternatives --xlsx
    """
    # Ctrl-C within this block ends the command with advice on --resume.
    with resumable():
        from solvarme.cli.progress import showing_progress
        from solvarme.cli.views.study import show_result
        from solvarme.study import run_study

        with showing_progress() as progress:
            result = run_study(
                study,
                overrides=options.overrides(settings, weather, demand),
                out=out,
                jobs=jobs,
                seed=seed,
                resume=resume,
                scheduler=scheduler,
                progress=progress,
                xlsx=xlsx,
            )
    show_result(result, as_json=as_json)
