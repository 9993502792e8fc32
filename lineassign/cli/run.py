"""The command `run`."""

import time
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from lineassign.cli.terminal import DatabaseArgument, JsonOption, notice, print_json
from lineassign.domain.options import DEFAULT_TIME_LIMIT, Method, Options, Strategy


def run(
    context: typer.Context,
    database: DatabaseArgument,
    strategy: Annotated[
        Strategy,
        Option(
            help="family: cards share setups. unique: a setup for each pass. "
            "sequence: as family, and feeders stay mounted from one setup to the next."
        ),
    ] = Strategy.FAMILY,
    method: Annotated[Method, Option(help="auto is the best. The others are there to compare with.")] = Method.AUTO,
    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help=f"Time for loading, solving and storing: {DEFAULT_TIME_LIMIT:g} unless --iterations is given.",
        ),
    ] = None,
    gap: Annotated[
        float | None, Option(metavar="PERCENT", help="Stop once the plan is proven this close to the best possible.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Search this much. The same inputs, seed and N give the same plan.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Where the random choices of the search start.")] = 0,
    workers: Annotated[int | None, Option(metavar="N", help="Cores to use; all of them unless given.")] = None,
    no_split: Annotated[bool, Option("--no-split", help="Stage each part on only one machine of a setup.")] = False,
    label: Annotated[str | None, Option(metavar="TEXT", help="A name to remember the run by.")] = None,
    as_json: JsonOption = False,
    without_line: Annotated[
        list[str] | None, Option(metavar="ID", help="What if this line is down? May be repeated.")
    ] = None,
    hours: Annotated[
        list[str] | None, Option(metavar="ID=H", help="What if this line has H hours? May be repeated.")
    ] = None,
    demand: Annotated[
        float | None, Option(metavar="FACTOR", help="What if every quantity is multiplied by this?")
    ] = None,
    what_if: Annotated[
        Path | None, Option(metavar="FILE.sql", help="What if these SQL statements changed the inputs?")
    ] = None,
    keep_lines: Annotated[
        int | None, Option(metavar="RUN", help="Keep the cards of this run on their lines, and plan the rest anew.")
    ] = None,
    allow_overtime: Annotated[
        bool, Option("--allow-overtime", help="Where hours are short, find the plan with the least overtime.")
    ] = False,
) -> None:
    """Plan the plant and store the run. A what-if never changes the inputs.

    Example: lineassign run plant.db --without-line L4 --demand 1.2
    """
    from lineassign.cli.keeping import plan_and_store
    from lineassign.cli.progress import show_progress
    from lineassign.cli.summary import show_summary
    from lineassign.cli.what_if import lines_of, parse_hours, read_script
    from lineassign.database.connection import open_database
    from lineassign.database.runs import read_run
    from lineassign.database.scenario import Scenario, load_scenario
    from lineassign.domain.result import Result
    from lineassign.reporting.summary import summary_document

    options = Options(
        strategy=strategy,
        method=method,
        time_limit=time_limit,
        gap=gap,
        iterations=iterations,
        seed=seed,
        workers=workers,
        no_split=no_split,
        allow_overtime=allow_overtime,
    )
    with open_database(database) as db:
        db.require_writable()
        kept = None if keep_lines is None else read_run(db, keep_lines).plan
        scenario = Scenario(
            sql=read_script(what_if) if what_if else None,
            sql_file=what_if.name if what_if else None,
            hours=parse_hours(hours or []),
            demand=demand,
            without_lines=list(dict.fromkeys(without_line or [])),
            kept_run=keep_lines,
            kept_lines={} if kept is None else lines_of(kept),
        )
        plant = load_scenario(db, scenario, notice)

        def plan() -> Result:
            from lineassign.planning.solve import solve

            with show_progress(options.seconds) as listener:
                spent = time.monotonic() - context.obj.started
                return solve(plant, options, on_progress=listener, start=kept, spent=spent)

        run_id = plan_and_store(db, plan, label)
        if as_json:
            print_json(summary_document(db, run_id))
        else:
            show_summary(db, run_id)
