"""The state of the sequence search: the lines, the groups that each runs in order, and the passes of each group.

Times are working seconds on the line in question, so that the search needs no calendar but for how late an order is.
Position 0 of a line holds a group with no passes, which stands for the line as the search finds it: the feeders on
it and the rest of its `LineState`, whose names the groups' fields have.
"""

from typing import NamedTuple

from lineassign.search.arrays import Bits, Flags, Ints
from lineassign.search.records import Record, Records, record

SLOT_CUTS = 3  # the slots of the whole line, and of two sets of machines that some parts are confined to
NEIGHBOURS = 12
LONGEST_GAP = 32  # groups; a feeder that would wait longer is taken to be mounted anew

LINE = record(
    changeover_time=float,
    rounding=float,  # what the feeder work of a stop loses as feeders come whole
    class_change_time=float,
    card_change_time=float,
    program=int,  # that it is set for, or NONE
    crew=float,
    carries_over=bool,
    shares_setups=bool,  # whether a group may have several passes, and could gain by it
    is_prepared=bool,  # its first stop is free
    keeps_mounted=bool,  # its first setup does not pay for what is mounted
    slots=float,  # of all its machines together
    fill_limit=(float, SLOT_CUTS),  # how far a group may grow
    capacity=float,
    capacity_multiplier=float,
    finish=float,  # the work by which it should end, where the finish is an aim
    finish_multiplier=float,
    groups=int,  # with the one at position 0
    cost=float,
    any_target=float,  # the chance that a move aims at any group, and not at a neighbour's
    is_noted=bool,  # whether it is as in the best solution
)
PASS = record(
    program=int,  # the first pass with the same program
    sharing_class=int,  # its row of `clashes`
    may_clash=bool,
    setup_class=int,  # or NONE
    first=int,  # its lot's routes: the passes from `first` to `last`, or else `flipped`
    last=int,
    flipped=int,
    before=int,  # the pass of its order that is numbered before it, or else the last
    order=int,  # its ORDER, or NONE
    panels=int,  # 0 in a spare lot
    old_panels=int,  # before the candidate
    order_panels=int,
    min_size=int,  # 0 where its lot's size is fixed
    kit_time=float,  # on the clock
    deadline=float,
    priority=float,  # 0 unless it ends its lot
    urgency=float,  # breaks ties in favour of running it early
    neighbours=(int, NEIGHBOURS),  # passes with many of the same parts
    group=int,  # NONE for a pass that its lot does not make
    candidate=int,  # the number of the last candidate that moved it or copied its group
    candidate_group=int,
    seen=int,  # scratch
)
ORDER = record(  # one that has several lots, spare or not
    first=int,  # its passes are those from `first` to before `end`
    end=int,
    lots=int,  # that are not spare
    listed=int,  # these fields of the first records list the orders that are split
)
TIMING = record(  # of a pass on a line
    cycle=float,  # infinite where it cannot run
    most_panels=float,  # that the line admits and its kit covers
    own_work=float,  # feeder time and slots for its parts that have no bit
    own_slots=(float, SLOT_CUTS),
    release=float,
    due=float,
)
WORD = record(  # 64 parts on a line, each of which takes about the same
    movable=int,  # the bits of those that are not fixed
    feeder_time=float,  # what one more adds to a stop, or with a crew to the crew's work
    slots=(float, SLOT_CUTS),
)
SPELL = record(work=float, pauses=float)  # of unbroken work: how much is done by its end, and the pauses before it
GROUP = record(
    line=int,
    position=int,
    size=int,
    candidate=int,  # the number of the last candidate that made or copied it
    copy=int,
    stays=int,  # the number of the last committed candidate that has it
    # What follows from its passes alone.
    is_stale=bool,
    fill=(float, SLOT_CUTS),
    known_fill=(float, SLOT_CUTS),  # of the group that it was copied from, which fits
    feeder_work=float,  # with no feeder in place
    setup_class=int,
    running=float,
    earliest_end=float,  # however early it starts, as its passes wait for their release
    latest_start=float,  # of its first card change, if no pass is to be late
    urgency=float,  # the sum over its passes
    delay=float,  # the same, with each one's end within the group as a factor
    # What follows from the groups before it.
    before=int,
    kept_work=float,
    kept_waiting=float,
    depth=int,  # how many groups, back from this one, have slots free
    room=(float, LONGEST_GAP),
    start=float,  # the work by the end of its stop
    new_start=float,  # the same in the last candidate that timed it
    timed=int,  # the number of that candidate
    # The line's state and totals at its end.
    line_class=int,
    load=float,
    work=float,
    crew_free=float,
    tardiness=float,  # in working seconds, which has no steps at the pauses
    lateness=float,
    late=float,  # the priorities of its late orders
    waiting=float,  # of the kept feeders
    ties=float,
)
TURN = record(  # scratch for the feeders that are kept, by position
    free=float,  # the slots that are free from this position up to the present one
    taken=float,  # the slots of the feeders that are kept from this position for the present one
)
CANDIDATE = record(  # the move at hand, as new orders of groups for one or two lines
    number=int,
    is_committed=bool,
    lines=int,
    line=(int, 2),  # by side: the candidate has one for each of its lines
    groups=(int, 2),
    unused=int,  # how many groups were not in use when it began
    spare=int,  # how many still are not
    resized=int,  # the order whose lots it resizes, or NONE
    split_orders=int,
    gatherings=int,  # a count to stamp `seen` with
)


class Arrangement(NamedTuple):
    """Where every pass is. A candidate never changes a group that a line runs; it works on copies."""

    lines: Records
    passes: Records
    orders: Records
    timings: Records  # [line, pass]
    groups: Records
    members: Ints  # [group, position]
    order: Ints  # [line, position]; the last two rows are the candidate's
    unused: Ints  # a stack of groups
    candidate: Record


class Magazine(NamedTuple):
    """Each line's machines as one magazine of slots. The parts that several programs need are bits."""

    words: Records  # [line, word]
    parts: Bits  # [pass, word]
    needs: Bits  # [group + 1, word]; the last row is scratch
    turns: Records


class Lineup(NamedTuple):
    arrangement: Arrangement
    magazine: Magazine
    clashes: Flags  # [class, class]
    spells: Records  # [line, spell]; the last has no end
