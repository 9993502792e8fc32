"""Allocate the placements of one group to the machines of one kind of line."""

import math
from typing import Any, NamedTuple

import numpy as np

from lineassign.search.allocation.anneal import anneal
from lineassign.search.allocation.parameters import ALLOCATION
from lineassign.search.allocation.state import Job, new_state
from lineassign.search.arrays import Bits, Floats, Ints, no_halt
from lineassign.search.problem import Problem, able_machines, have_clash, programs_of, rows_of
from lineassign.search.rng import generator


class Allocation(NamedTuple):
    """`time` is the group's setup plus processing; it is infinite where no fit was found, though one may exist."""

    time: float
    placements: Ints  # [row of the group, machine]
    work_price: Floats  # [machine]: the share of a second's feeder work there that adds to the time
    slot_price: Floats  # [machine]: the seconds that one more slot there would save


def job_of(problem: Problem, kind: int, passes: Ints, no_split: bool, paid: Floats | None = None) -> tuple[Job, Ints]:
    """The group's own arrays, and the placements that each of its rows needs."""
    rows = rows_of(problem, passes)
    machines = problem.machines[kind]
    parts, row_part = np.unique(problem.row_part[rows], return_inverse=True)
    profiles = problem.part_profile[parts]
    lengths = problem.first_row[passes + 1] - problem.first_row[passes]
    by_part = np.argsort(row_part, kind="stable")
    ends = np.cumsum(np.bincount(row_part))
    next_row = np.empty_like(by_part)
    next_row[by_part[:-1]] = by_part[1:]
    next_row[by_part[ends - 1]] = by_part[np.append(0, ends[:-1])]
    job = Job(
        weight=np.append(problem.quantity[passes], 1.0),
        first_row=np.append(0, np.cumsum(lengths)),
        row_pass=np.repeat(np.arange(len(passes)), lengths),
        row_part=row_part,
        next_row=next_row,
        able=np.ascontiguousarray(able_machines(problem, kind, rows)),
        place_time=problem.place_time[kind, profiles, :machines],
        change_time=problem.change_time[kind, profiles, :machines] * (1.0 if paid is None else paid[parts, :machines]),
        width=problem.width[kind, profiles, :machines],
        load_time=problem.load_time[kind, :machines],
        slots=problem.slots[kind, :machines],
        no_split=no_split,
    )
    return job, problem.row_count[rows]


def allocate(
    problem: Problem,
    kind: int,
    passes: Ints,
    *,
    no_split: bool,
    sweeps: int,
    random: Bits,
    halt: Ints,
    start: Ints | None = None,
    paid: Floats | None = None,
) -> Allocation:
    """Search for `sweeps` moves a row, from nothing or from the placements `start`. With no sweeps, evaluate those.

    Passes of the same card and side get the same allocation and count one card change. `paid`, by [part, machine],
    is the share of each feeder's change time that the line waits for; by default all.
    """
    programs = programs_of(problem, passes)
    job, counts = job_of(problem, kind, programs.passes, no_split, paid)
    job.weight[:-1] = programs.quantity * problem.pace[kind, programs.passes]
    start = None if start is None else start[programs.first_rows]
    machines = len(job.slots)
    placements = _first_placements(job, counts) if start is None else start.astype(np.int64, order="C")
    if placements is None or have_clash(problem, passes):
        return Allocation(math.inf, np.zeros_like(job.able, np.int64)[programs.rows], *np.zeros((2, machines)))
    state = new_state(job, placements)
    schedule = ALLOCATION.from_nothing if start is None else ALLOCATION.from_a_start
    time = anneal(job, state, schedule, sweeps if machines > 1 else 0, random, halt)
    time += problem.changeover_time[kind] + len(programs.passes) * problem.card_change_time[kind]
    prices = state.prices / max(state.prices[0].sum(), 1e-12)
    best: Any = state.best[programs.rows].astype(np.int32)  # tens of thousands are kept
    return Allocation(float(time), best, *prices)


def _first_placements(job: Job, counts: Ints) -> Ints | None:
    """Deal the parts out over their fastest machines, each on one machine where all of its rows can use one."""
    parts, machines = job.width.shape
    barred = np.zeros((parts, machines), bool)
    rows, columns = (~job.able).nonzero()
    barred[job.row_part[rows], columns] = True
    if not job.able.any(axis=1).all() or (job.no_split and barred.all(axis=1).any()):
        return None
    turn = (np.arange(parts)[:, None] + np.arange(machines)) % machines
    slowness = job.place_time / (job.place_time.max() + 1e-12) + 0.01 * turn / machines + 2 * barred
    chosen = np.where(job.able, slowness[job.row_part], np.inf).argmin(axis=1)
    placements = np.zeros(job.able.shape, np.int64)
    placements[np.arange(len(counts)), chosen] = counts
    return placements


def warm_up(problem: Problem) -> None:
    allocate(problem, 0, np.arange(1), no_split=False, sweeps=1, random=generator(0), halt=no_halt())
