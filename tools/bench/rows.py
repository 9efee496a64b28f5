"""The rows of the benchmark. Each yields figures, and its docstring says what it measures."""
import bisect
import math
import os
import timeit
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Optional

from machine import Machine, Run
from peer import Rod
from sized import WRITERS


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    basis: str
    least: Optional[float] = None
    most: Optional[float] = None


Figures = Iterator[Figure]


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def cost_ratio(what: str, above: float, below: float, **target: float) -> Figure:
    return Figure(what, above / below, "×", f"{number(above * 1e9)} / {number(below * 1e9)} ns", **target)


def cost_figure(what: str, run: Run) -> Figure:
    return Figure(what, run.cost * 1e9, "ns", f"{run.elements:,} cells, {run.steps:,} steps")


def finite(machine: Machine, **options: Any) -> Run:
    return machine.run("yardstick", n=machine.n, kinematics="finite", **options)


def plastic(machine: Machine, **options: Any) -> Run:
    return machine.run("yardstick-plastic", n=machine.n, **options)


def stack(machine: Machine, **options: Any) -> Run:
    return machine.run("stack", duration=machine.size(60, 2) * 1e-6, **options)


def bricks(machine: Machine) -> Figures:
    """one-point bricks, elastic and plastic, beside CalculiX's"""
    small = machine.run("yardstick", n=machine.n)
    yield cost_ratio("bricks, small strain", machine.peer_cost(), small.cost, least=70)
    yield cost_ratio("bricks, finite strain", machine.peer_cost(), finite(machine).cost, least=50)
    yield cost_ratio("bricks, Hencky plasticity", machine.peer_cost(plastic=True), plastic(machine).cost, least=55)


def tetrahedra(machine: Machine) -> Figures:
    """finite-strain tetrahedra beside CalculiX's bricks"""
    run = machine.run("yardstick", n=machine.size(12, 4), element="tet4", kinematics="finite")
    yield cost_ratio("tetrahedra, finite strain, beside its bricks", machine.peer_cost(), run.cost, least=70)


def contact(machine: Machine) -> Figures:
    """a stack of plates in general contact beside CalculiX without contact"""
    yield cost_ratio("plates in general contact, beside its bricks alone", machine.peer_cost(), stack(machine).cost,
                     least=20)


def newmark(machine: Machine) -> Figures:
    """ten Newmark steps with friction beside CalculiX without contact"""
    n, dt, steps = machine.size(12, 3), 5e-7, 10
    theirs = Rod(machine.scratch / "peer", n).newmark_seconds(dt, steps)
    steps_of: dict[str, Any] = {"n": n, "solver": "newmark", "adapt": "off", "dt": dt, "duration": steps * dt}
    for kinematics in ("small", "finite"):
        ours = machine.run("yardstick", kinematics=kinematics, **steps_of).seconds
        yield Figure(f"Newmark with friction at {kinematics} strain, beside its whole run without", theirs / ours, "×",
                     f"{number(theirs)} / {number(ours)} s", least=10)
    flowing = machine.run("yardstick-plastic", **steps_of)
    yield Figure("the same steps in plastic flow", flowing.seconds, "s",
                 f"{flowing.summary['newton_iterations']} linear solves")


def threads(machine: Machine) -> Figures:
    """two threads against one, and the share of one thread's time that two cannot divide"""
    if len(os.sched_getaffinity(0)) < 2:
        yield Figure("two threads", math.nan, "", "this process has one core")
        return
    for name, run in (("finite strain", finite), ("plasticity", plastic), ("general contact", stack)):
        one, two = run(machine), run(machine, threads=2)
        yield cost_ratio(f"speed on two threads over one, {name}", one.cost, two.cost, least=1.8)
        alone = two.summary["serial_share"] * two.step_seconds
        yield Figure(f"serial share, {name}", 100 * alone / one.step_seconds, "%",
                     f"{number(alone * 1e6)} / {number(one.step_seconds * 1e6)} µs a step", most=2)


def bandwidth(machine: Machine) -> Figures:
    """the bytes that one core reads and writes in a plain copy, within the shared cache and beyond it"""
    for megabytes in (12, machine.size(600, 24)):
        source, target = bytearray(b"1") * (megabytes * 500000), memoryview(bytearray(megabytes * 500000))
        seconds = min(timeit.repeat(partial(target.__setitem__, slice(None), source), number=1, repeat=20))
        yield Figure(f"bandwidth over {megabytes} MB", megabytes / seconds / 1e3, "GB/s", "the fastest of 20 copies")


def simd(machine: Machine) -> Figures:
    """the narrower instruction sets against the widest that the processor has"""
    for name, run in (("finite strain", finite), ("plasticity", plastic)):
        widest = run(machine)
        sets = ["baseline", "avx2", "avx512"]
        for narrower in reversed(sets[:sets.index(widest.summary["simd"])]):
            yield cost_ratio(f"cost of {narrower} over {widest.summary['simd']}, {name}",
                             run(machine, simd=narrower).cost, widest.cost, **{"most": 2} if narrower == "avx2" else {})


def memory(machine: Machine) -> Figures:
    """the peak resident memory of a whole run that writes a frame"""
    size: dict[str, Any] = {"n": machine.size(40, 10), "duration": 3e-7, "frames": 1, "once": True}
    for name, run, most in (("elastic", machine.run("yardstick", kinematics="finite", **size), 600),
                            ("plastic", machine.run("yardstick-plastic", **size), 800)):
        yield Figure(f"memory for each {name} brick", run.peak_bytes / run.elements, "bytes",
                     f"{number(run.peak_bytes / 1e6)} MB, {run.elements:,} cells", most=most)


def million(machine: Machine) -> Figures:
    """a million plastic bricks: their cost against 32,000, and the time to set them up"""
    run = machine.run("yardstick-plastic", n=machine.size(63, 12), duration=2e-6)
    yield cost_ratio(f"cost at {run.elements:,} cells over {plastic(machine).elements:,}", run.cost,
                     plastic(machine).cost, most=1.4)
    setup = run.summary["setup_seconds"]
    yield Figure(f"set-up of {run.elements:,} cells", setup / run.step_seconds, "steps", f"{number(setup)} s", most=100)


def unstructured(machine: Machine) -> Figures:
    """Gmsh meshes, numbered at random, against boxes with as many cells"""
    for element, n, per_box_cell in (("tet4", machine.size(12, 4), 6), ("hex8", machine.size(7, 3), 1)):
        steps = machine.size(500, 20)
        run = machine.run_for(steps, "unstructured", mesh=machine.random_mesh(n, bricks=element == "hex8"))
        side = round((run.elements / 4 / per_box_cell)**(1 / 3))
        box = machine.run_for(steps, "yardstick", n=side, element=element, kinematics="finite")
        yield cost_ratio(f"cost of {run.elements:,} random {element} over a box of {box.elements:,}", run.cost,
                         box.cost, most=1.3)


def reading(machine: Machine) -> Figures:
    """reading and set-up of each kind of input, at ten times a usual size over that size, for each item"""
    for name, write, usual in WRITERS:
        count = usual // machine.size(1, 100)
        runs = [machine.run(write(machine.scratch / f"{write.__name__}-{k}", k * count)) for k in (1, 10)]
        small, large = (float(run.summary["setup_seconds"]) for run in runs)
        yield Figure(f"time for {10 * count:,} {name} over ten times that for {count:,}", large / small / 10, "×",
                     f"{number(large)} / {number(small)} s, {number(runs[1].peak_bytes / 1e6)} / "
                     f"{number(runs[0].peak_bytes / 1e6)} MB", most=1.5)


def output(machine: Machine) -> Figures:
    """the share of the default frames and rows in a run of 20,000 steps"""
    run = machine.run_for(machine.size(20000, 200), "yardstick", 1e-5, n=machine.n, kinematics="finite", frames=50,
                          samples=2000, once=True)
    seconds = run.summary["seconds"]["output"]
    yield Figure(f"output in a run of {run.steps:,} steps", 100 * seconds / run.seconds, "%",
                 f"{number(seconds)} / {number(run.seconds)} s", most=10)


def cells(machine: Machine) -> Figures:
    """the cost of 2D, axisymmetric and quadratic cells, at finite strain"""
    steps, side = machine.size(500, 20), machine.size(90, 10)
    for kind, element in (("plane-strain", "quad4"), ("plane-stress", "quad4"), ("axisymmetric", "quad4"),
                          ("plane-strain", "tri3"), ("axisymmetric", "tri3")):
        yield cost_figure(f"{element}, {kind}", machine.run_for(steps, "section", n=side, type=kind, element=element))
    for element in ("tet10", "hex20"):
        yield cost_figure(element, machine.run_for(steps, "yardstick", n=machine.size(8, 2), element=element,
                                                   kinematics="finite"))


def laws(machine: Machine) -> Figures:
    """the cost of Johnson-Cook's law and of rubber, in one-point bricks"""
    yield cost_figure("hex8, Johnson-Cook", machine.run("laws", n=machine.n))
    for law in ("Mooney-Rivlin", "Ogden"):
        yield cost_figure(f"hex8, {law}", machine.run("laws", n=machine.n, material=law.lower(), speed=5,
                                                      duration=3e-4))


def few_cells(machine: Machine) -> Figures:
    """the time of a step of four cells that stick and slip"""
    run = machine.run_for(machine.size(1000000, 10000), "few-cells", 0.5)
    yield Figure(f"a step of {run.elements} cells with friction", run.step_seconds * 1e6, "µs", f"{run.steps:,} steps",
                 most=2)


def large_newmark(machine: Machine) -> Figures:
    """a 3D Newmark run with friction and 100,000 unknowns: its time, where that goes, and its memory"""
    run = machine.run("yardstick", n=machine.size(20, 4), solver="newmark", adapt="off", dt=5e-7, duration=5e-6,
                      once=True)
    yield Figure(f"{3 * run.summary['nodes']:,} unknowns, whole run", run.seconds, "s",
                 f"{run.steps} steps, {run.summary['newton_iterations']} linear solves")
    for stage, seconds in ({"set-up": run.summary["setup_seconds"]} | run.summary["seconds"]).items():
        yield Figure(f"of that, {stage.replace('_', ' ')}", 100 * seconds / run.seconds, "%", f"{number(seconds)} s")
    yield Figure("its memory", run.peak_bytes / 1e6, "MB", "peak, resident")


def cuts_added(machine: Machine) -> Figures:
    """the explicit steps that cutting adds to the stable step's"""
    def pad(machine: Machine, **options: Any) -> Run:
        return machine.run("../../inputs/juddering-pad/juddering-pad", **options)

    for name, run in (("stack of plates", stack), ("juddering pad", pad)):
        cut, held = (run(machine, adapt=adapt, once=True).steps for adapt in ("on", "off"))
        yield Figure(f"steps with cuts over without, {name}", cut / held, "×", f"{cut:,} / {held:,}", most=1.5)


def largest_gap(curve: list[tuple[float, float]], reference: list[tuple[float, float]]) -> float:
    """At the reference's times, with the curve's points joined by straight lines."""
    def value_at(time: float) -> float:
        after = bisect.bisect(curve, (time,), 1, len(curve) - 1)
        (t0, v0), (t1, v1) = curve[after - 1], curve[after]
        return v0 + (v1 - v0) * (time - t0) / (t1 - t0)

    return max(abs(value_at(time) - value) for time, value in reference)


def cuts_saved(machine: Machine) -> Figures:
    """the Newmark steps that cutting saves on a block that slides to a stop, at equal error in its velocity"""
    def slide(**options: Any) -> Run:
        return machine.run("slide-to-stop", solver="newmark", samples=10**7, once=True, **options)

    def fixed(steps: int) -> Run:
        return slide(adapt="off", dt=cut.summary["end_time"] / steps)

    cut, finest = slide(), machine.size(51200, 1600)
    reference = fixed(finest).history("v.x")
    error = largest_gap(cut.history("v.x"), reference)
    # A fixed step can land on the stop by luck, so this comes from the fine side and ends at the first that is worse.
    enough = finest
    while enough > 10 and largest_gap(fixed(int(enough / 1.3)).history("v.x"), reference) <= error:
        enough = int(enough / 1.3)
    yield Figure("fixed steps of equal accuracy over cut steps, sliding block", enough / cut.steps, "×",
                 f"{enough:,} / {cut.steps:,}, both within {error:.2g} m/s of a run of {finest:,}")


TABLES: dict[str, list[Callable[[Machine], Figures]]] = {
    "Speed over CalculiX's, on one thread": [bricks, tetrahedra, contact, newmark],
    "Threads, instruction sets and size": [threads, simd, bandwidth, memory, million, unstructured, reading, output],
    "Other cells and laws": [cells, laws, few_cells],
    "A large implicit run": [large_newmark],
    "Step cutting": [cuts_added, cuts_saved],
}
