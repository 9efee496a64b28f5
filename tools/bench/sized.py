"""Writes inputs of a given size, to see how reading grows. Each writer returns its deck's path without the .xml."""
import math
from collections.abc import Callable, Iterator
from pathlib import Path

SIDE = 10  # bricks across the rod
BRICK = '<box name="b" from="0 0 0" to="1 1 1" cells="1 1 1"/>'


def deck(stem: Path, text: str) -> str:
    stem.with_suffix(".xml").write_text(
        f'<judder version="1">{text}<material name="m" density="1"><elastic young="1" poisson="0.3"/></material>'
        '<part on="all" material="m"/><step duration="1e-6"/><output frames="0"/></judder>')
    return str(stem)


def nodes(cells: int) -> Iterator[tuple[int, ...]]:
    for i in range((SIDE + 1)**2 * (cells // SIDE**2 + 1)):
        yield i + 1, i % (SIDE + 1), i // (SIDE + 1) % (SIDE + 1), i // (SIDE + 1)**2


def bricks(cells: int) -> Iterator[tuple[int, ...]]:
    row, layer = SIDE + 1, (SIDE + 1)**2
    for i in range(cells):
        first = 1 + i % SIDE + i // SIDE % SIDE * row + i // SIDE**2 * layer
        yield i + 1, *(first + up + across for up in (0, layer) for across in (0, 1, row + 1, row))


def lines(rows: Iterator[tuple[int, ...]], between: str) -> str:
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


def gmsh(stem: Path, cells: int) -> str:
    points, typed = lines(nodes(cells), " "), ((row[0], 5, 2, 1, 1, *row[1:]) for row in bricks(cells))
    stem.with_suffix(".msh").write_text(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points.splitlines())}\n"
                                        f"{points}$EndNodes\n$Elements\n{cells}\n{lines(typed, ' ')}$EndElements\n")
    return deck(stem, f'<mesh file="{stem.name}.msh"/>')


def abaqus(stem: Path, cells: int) -> str:
    stem.with_suffix(".inp").write_text(
        f"*NODE\n{lines(nodes(cells), ', ')}*ELEMENT, TYPE=C3D8R\n{lines(bricks(cells), ', ')}")
    return deck(stem, f'<mesh file="{stem.name}.inp"/>')


def stl(stem: Path, facets: int) -> str:
    side = math.isqrt(facets // 2)
    halves = (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1)))
    stem.with_suffix(".stl").write_text("solid floor\n" + "".join(
        "facet normal 0 0 1\nouter loop\n" + "".join(f"vertex {k % side + i} {k // side + j} 0\n" for i, j in half)
        + "endloop\nendfacet\n" for k in range(side**2) for half in halves) + "endsolid floor\n")
    return deck(stem, f'{BRICK}<rigid name="r"><surface file="{stem.name}.stl"/></rigid>'
                '<contact name="c" on="b" against="r"/>')


def curve(stem: Path, rows: int) -> str:
    stem.with_suffix(".csv").write_text(lines(((i, i % 7) for i in range(rows)), ","))
    return deck(stem, f'{BRICK}<curve name="c" file="{stem.name}.csv"/><force on="b" x="c(t)"/>')


def params(stem: Path, count: int) -> str:
    return deck(stem, BRICK + "".join(f'<param name="p{i}" value="{i} + 1"/>\n' for i in range(count)))


WRITERS: list[tuple[str, Callable[[Path, int], str], int]] = [
    ("bricks from Gmsh", gmsh, 100000),
    ("bricks from Abaqus", abaqus, 100000),
    ("STL facets", stl, 50000),
    ("rows of a curve", curve, 100000),
    ("elements of a deck", params, 20000),
]
