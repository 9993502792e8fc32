"""Choose one line's fixed feeders from a plan: the parts that most of its setups mount, spread over its machines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from lineassign.domain.cost import feeder_work
from lineassign.domain.plan import Feeder, Group, Pass
from lineassign.domain.plant import Line, Placing, Plant

FEWEST_SETUPS = 2  # a feeder that one setup needs is mounted once, fixed or not
MOUNTED_BONUS = 0.1  # in a machine's merit, for a feeder that is on it today


def setups_using(groups: Sequence[Group]) -> Counter[Feeder]:
    """In how many of these groups a pass picks from each feeder."""
    return Counter(feeder for group in groups for feeder in _picked(group))


def commonest_feeders(plant: Plant, line: Line, groups: Sequence[Group], least_share: float) -> frozenset[Feeder]:
    """Feeders to fix besides the line's own, for the parts that at least this share of its `groups` needs.

    A part that so many groups stage on two machines gets two. Each pass keeps room for its other parts.
    """
    staged = [Counter(feeder.component for feeder in _picked(group)) for group in groups]
    needing = Counter((part, copy) for counts in staged for part, count in counts.items() for copy in range(count))
    has = Counter(feeder.component for feeder in line.fixed)
    least = max(least_share * len(groups), FEWEST_SETUPS)
    wanted = [part for (part, copy), count in sorted(needing.items()) if count >= least and copy >= has[part]]
    return _Dealer(_Usage(plant, line, groups), wanted).deal()


class _Usage:
    """How a plan uses a line's machines."""

    def __init__(self, plant: Plant, line: Line, groups: Sequence[Group]) -> None:
        self.line, self._plant = line, plant
        self._machines = {machine.id: machine for machine in line.machines}
        self.passes = [pass_ for group in groups for pass_ in group.passes]
        self.made: Counter[Feeder] = Counter()  # placements in all
        self.placements: Counter[str] = Counter()  # the same by part
        for pass_ in self.passes:
            for row in pass_.allocation:
                self.made[Feeder(row.machine, row.component)] += pass_.panels * row.placements
                self.placements[row.component] += pass_.panels * row.placements
        mounts = [feeder for group in groups for feeder in sorted(_picked(group) - line.fixed)]
        slots = self.slots(mounts)
        self.work_per_slot = {
            name: work / max(slots[name], 1) for name, work in feeder_work(plant, line, mounts).items()
        }

    def feeders_for(self, part: str) -> list[Feeder]:
        """On each machine that can place it."""
        return [Feeder(name, part) for name, machine in self._machines.items() if self._plant.placing(part, machine)]

    def placing(self, feeder: Feeder) -> Placing:
        return self._machines[feeder.machine].placings[self._plant.components[feeder.component].profile]

    def slots(self, feeders: Iterable[Feeder]) -> Counter[str]:
        """By machine."""
        slots: Counter[str] = Counter()
        for feeder in feeders:
            slots[feeder.machine] += self.placing(feeder).slots
        return slots

    def share(self, feeder: Feeder) -> float:
        """Of its part's placements."""
        return self.made[feeder] / self.placements[feeder.component]


class _Dealer:
    """Deals parts out to the machines of a line.

    A setup lasts as long as its slowest machine, so each machine has a quota of slots that leaves them all about the
    same feeder work. Within the quotas, each gets about the placing time that these parts have on it in the plan.
    """

    def __init__(self, usage: _Usage, parts: Sequence[str]) -> None:
        self._usage, self._parts, self._copies = usage, parts, Counter(parts)
        self._fixed = set(usage.line.fixed)
        taken = usage.slots(self._fixed)
        self._free = {machine.id: machine.slots - taken[machine.id] for machine in usage.line.machines}
        self._quota = self._quotas()
        self._slots: Counter[str] = Counter()
        self._seconds, self._seconds_due = defaultdict[str, float](float), defaultdict[str, float](float)
        for feeder in (feeder for part in self._copies for feeder in usage.feeders_for(part)):
            self._seconds_due[feeder.machine] += usage.made[feeder] * usage.placing(feeder).place_time
        self._needs = [_Need(usage, pass_) for pass_ in usage.passes]

    def deal(self) -> frozenset[Feeder]:
        """Those with the least choice of machines first, and then those with the most placements."""
        usage = self._usage
        for part in sorted(self._parts, key=lambda part: (len(usage.feeders_for(part)), -usage.placements[part], part)):
            feeders = sorted(set(usage.feeders_for(part)) - self._fixed)
            if feeder := next(filter(self._leaves_room, sorted(feeders, key=self._merit, reverse=True)), None):
                self._fix(feeder)
        return frozenset(self._fixed - usage.line.fixed)

    def _quotas(self) -> Counter[str]:
        """Slot by slot, to the machine whose free slots take the longest to fill."""
        usage, quota = self._usage, Counter[str]()
        widths = (min(usage.placing(feeder).slots for feeder in usage.feeders_for(part)) for part in self._parts)
        for _ in range(sum(widths)):
            work = {
                name: (free - quota[name]) * usage.work_per_slot.get(name, 0.0) for name, free in self._free.items()
            }
            quota[max(work, key=work.__getitem__)] += 1
        return quota

    def _merit(self, feeder: Feeder) -> tuple[bool, float]:
        usage, machine = self._usage, feeder.machine
        slots = (self._slots[machine] + usage.placing(feeder).slots / 2) / max(self._quota[machine], 0.1)
        seconds = (self._seconds[machine] + self._placing_time(feeder) / 2) / max(self._seconds_due[machine], 1e-9)
        return slots <= 1, usage.share(feeder) + MOUNTED_BONUS * (feeder in usage.line.mounted) - slots - seconds

    def _leaves_room(self, feeder: Feeder) -> bool:
        free = self._free[feeder.machine] - self._slots[feeder.machine] - self._usage.placing(feeder).slots
        return all(need.slots_besides(feeder) <= free for need in self._needs)

    def _fix(self, feeder: Feeder) -> None:
        self._fixed.add(feeder)
        self._slots[feeder.machine] += self._usage.placing(feeder).slots
        self._seconds[feeder.machine] += self._placing_time(feeder)
        for need in self._needs:
            need.spare(feeder.component)

    def _placing_time(self, feeder: Feeder) -> float:
        placements = self._usage.placements[feeder.component] / self._copies[feeder.component]
        return placements * self._usage.placing(feeder).place_time


class _Need:
    """The slots that a pass takes on each machine for its parts that are not fixed."""

    def __init__(self, usage: _Usage, pass_: Pass) -> None:
        self._by_part: dict[str, Counter[str]] = defaultdict(Counter)
        for feeder in pass_.feeders - usage.line.fixed:
            self._by_part[feeder.component][feeder.machine] = usage.placing(feeder).slots
        self._slots = usage.slots(pass_.feeders - usage.line.fixed)

    def slots_besides(self, feeder: Feeder) -> int:
        """On the feeder's machine, once it is fixed too."""
        own = self._by_part.get(feeder.component)
        return self._slots[feeder.machine] - (own[feeder.machine] if own else 0)

    def spare(self, part: str) -> None:
        self._slots.subtract(self._by_part.pop(part, {}))


def _picked(group: Group) -> frozenset[Feeder]:
    return frozenset().union(*(pass_.feeders for pass_ in group.passes))
