"""Cube and conquer.

Invariant: each solution that beats the best one, in some component, lies in an open cube. A cube leaves the
list only on a worker's word that it has none, or that some other cubes have them all.
"""

import math

from . import tasks
from .checkpoint import Cube
from .state import State, log
from .workers import Workers

# In seconds. The whole question has the first turn, which settles an easy one. A cube that outlasts its
# turn has worked in vain, so turns grow with the run. A crash loses no more than one of them.
FIRST_TURN = 1.0
LEAST_TURN = 3.0
TURN_SHARE = 0.1
LONGEST_TURN = 600.0

# While there are fewer cubes than workers, time is cheap and a split is urgent. Turns are then this much shorter.
HASTE = 5

# The whole question, or a component, is split into so many cubes for each worker, within limits. Those that
# outlast their turn are split again.
PIECES_PER_WORKER = 16
LEAST_PIECES = 64
MOST_PIECES = 512
LATER_PIECES = 8


def prove(state: State, workers: Workers) -> None:
    _Proof(state, workers).run()


class _Proof:
    def __init__(self, state: State, workers: Workers) -> None:
        self.state, self.workers = state, workers
        if state.cubes is None:
            state.cubes = [Cube(None, [], [], state.bound)]
        self.open = state.cubes
        self.taken: set[Cube] = set()
        # How long each prover has worked where all were let in. The engine gives most time to the best.
        self.spent: dict[str, float] = {}
        # The same proof without any split, on a worker of its own.
        self.whole: Cube | None = None
        self.has_given_up = False

    def run(self) -> None:
        self.tidy()
        while not self.state.is_over() and not self.has_given_up:
            self.hand_out()
            for cube, report in self.workers.reports(self.state.left()):
                self.taken.discard(cube)
                if report is not None:
                    self.hear(cube, report)
            self.state.refresh()

    def leader(self) -> str | None:
        return max(self.spent, key=self.spent.__getitem__, default=None)

    def hand_out(self) -> None:
        (idle, count), state = self.workers.look(), self.state
        waiting = [cube for cube in self.open if cube not in self.taken] if idle else []
        # One that cannot meet the target stays open, since a later call may ask for more.
        waiting = [
            cube for cube in waiting if cube.component is not None or state.may_meet(cube.bound)
        ]
        waiting.sort(key=lambda cube: (cube.bound, cube.guess), reverse=True)
        is_first = len(self.open) == 1 and self.open[0].is_root
        for address in idle:
            if (
                not is_first
                and self.whole is None
                and count > 1
                and self.leader() not in (*tasks.BRANCHING, None)
            ):
                self.whole = Cube(None, [], [], state.bound)
                self.submit(address, self.whole, math.inf, 1)
            elif waiting:
                cube = waiting.pop()
                turn = min(max(LEAST_TURN, TURN_SHARE * state.seconds()), LONGEST_TURN)
                pieces = min(max(LEAST_PIECES, PIECES_PER_WORKER * count), MOST_PIECES)
                if not state.spread.can_be_divided():
                    self.submit(address, cube, math.inf, 1)
                elif cube.has_roles:
                    haste = HASTE if len(self.open) < count else 1
                    self.submit(address, cube, turn / haste, LATER_PIECES)
                else:
                    self.submit(address, cube, FIRST_TURN if is_first else turn, pieces)
            elif is_first and state.seconds() < FIRST_TURN:
                # A proof is quickest below the optimum, so the others seek that meanwhile.
                limit = min(FIRST_TURN, state.left())
                self.workers.submit(
                    address, None, tasks.improve, state.best, False, time_limit=limit
                )

    def submit(self, address: str, cube: Cube, turn: float, pieces: int) -> None:
        state = self.state
        # The target says nothing of one component.
        changes: dict[str, str | None] = {} if cube.component is None else {"target": None}
        # A cube is too short for the engine to find out again which prover suits it.
        is_short = cube.has_roles and state.settings.prover == "auto"
        if is_short and self.leader() in tasks.CUBE_PROVERS:
            changes["prover"] = self.leader()
        # The worker's word on a bound should come before the limit does.
        limit = min(turn, 0.97 * state.left())
        self.taken.add(cube)
        self.workers.submit(
            address,
            cube,
            tasks.conquer,
            cube,
            state.best,
            pieces if limit == turn else 1,
            time_limit=None if limit == math.inf else limit,
            **changes,
        )

    def hear(self, cube: Cube | None, report: tasks.Report) -> None:
        state = self.state
        state.hear(report.run)
        # Only a cube's own component can have become better, but a whole run improves several.
        component = None if cube is None else cube.component
        is_whole = report.open_components is not None and component is None
        if report.members is not None and (
            is_whole
            or state.spread.value(report.members, component)
            < state.spread.value(state.best, component)
        ):
            state.offer(report.members)
        if cube is None or cube is self.whole:
            state.bound = max(state.bound, report.bound or 0)
        elif cube in self.open:
            log.debug("cube", extra={"cube": cube, "report": report})
            if not cube.has_roles or not self.spent:
                for name in filter(report.seconds_of, tasks.PROVERS):
                    self.spent[name] = self.spent.get(name, 0) + report.seconds_of(name)
            if report.bound is None or report.cubes is not None:
                self.open.remove(cube)
                self.open += report.cubes or []
            else:
                cube.bound = max(cube.bound, report.bound)
                self.has_given_up |= report.record.get("stop_reason") == "gave_up"
            if cube.is_root:
                state.bound = max(state.bound, report.bound or 0)
        self.tidy()

    def tidy(self) -> None:
        """Drops the cubes that cannot beat the best solution. The bound is the least of the others."""
        state = self.state
        components = {cube.component for cube in self.open}
        values = {component: state.spread.value(state.best, component) for component in components}
        self.open[:] = [cube for cube in self.open if cube.bound < values[cube.component]]
        least = dict(values)
        for cube in self.open:
            least[cube.component] = min(least[cube.component], cube.bound)
        state.bound = max(state.bound, state.value - sum(values.values()) + sum(least.values()))
