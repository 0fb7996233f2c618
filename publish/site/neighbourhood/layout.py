"""Where the neighbourhood's nodes go. Each has a row of its own, so that no label ever covers another."""

from collections.abc import Sequence
from typing import NamedTuple

ROW, CHILD_ROW, HEAD, GAP = 27, 23, 30, 22
_BOX, _BOX_STEP = 132, 70


class NodeBlock(NamedTuple):
    """The nodes of one kind, such as titles, to be laid out."""

    kind: str
    children: list[int]  # the number of children of each node
    paged: bool


class PlacedBlock(NamedTuple):
    """A block with its coordinates."""

    x: int
    side: int  # -1 where the labels run to the left
    head: int
    nodes: list[int]
    children: list[list[int]]
    foot: int


class PictureLayout(NamedTuple):
    name: str
    width: int
    height: int
    records: dict[str, tuple[int, int]]
    columns: list[PlacedBlock]  # in the order of the blocks
    letters: int  # the room for a label
    box: int = _BOX

    def edge(self, key: str, column: PlacedBlock, y: int) -> str:
        """The SVG path from a record's box to a node."""
        x0, y0 = self.records[key]
        start = x0 + column.side * self.box // 2
        middle = (start + column.x) // 2
        return f"M{start} {y0}C{middle} {y0} {middle} {y} {column.x} {y}"


def _stack(blocks: Sequence[NodeBlock], x: int, side: int, top: int) -> tuple[dict[str, PlacedBlock], int]:
    columns: dict[str, PlacedBlock] = {}
    y = top
    for block in blocks:
        head = y
        y += HEAD - ROW
        nodes: list[int] = []
        children: list[list[int]] = []
        for count in block.children:
            y += ROW
            nodes.append(y)
            children.append([y + CHILD_ROW * (place + 1) + 1 for place in range(count)])
            y += CHILD_ROW * count + (6 if count else 0)
        y += ROW * block.paged
        columns[block.kind] = PlacedBlock(x, side, head, nodes, children, y)
        y += ROW + GAP
    return columns, y - GAP


def fan(keys: Sequence[str], blocks: Sequence[NodeBlock]) -> PictureLayout:
    """The layout for a wide screen: the records in the middle, their neighbours on both sides."""
    width, reach = 1160, 210
    left = [block for block in blocks if block.kind == "title"]
    right = [block for block in blocks if block.kind != "title"]
    # Opening a node must not move a block to the other side, so children are not counted.
    while len(right) > 1 and _rows(left) + _rows(right[-1:]) < _rows(right):
        left.append(right.pop())
    middle = width // 2 if left and right else 130
    if not right:
        left, right = right, left
    ours, our_end = _stack(left, middle - reach, -1, 22)
    theirs, their_end = _stack(right, middle + reach, 1, 22)
    span = _BOX_STEP * (len(keys) - 1)
    top = max(44, (min(max(_rows(left), _rows(right)) * ROW, 640) - span) // 2 + 8)
    records = {key: (middle, top + _BOX_STEP * place) for place, key in enumerate(keys)}
    columns = [(ours | theirs)[block.kind] for block in blocks]
    return PictureLayout("fan", width, max(our_end, their_end, top + span + 44), records, columns, 44 if left else 100)


def rails(keys: Sequence[str], blocks: Sequence[NodeBlock]) -> PictureLayout:
    """The layout for a narrow screen: each record is a vertical line, with a dot at each neighbour that it has."""
    step = min(15, 90 // len(keys))
    x = 8 + step * len(keys) + 8
    columns, end = _stack(blocks, x, 1, 20)
    records = {key: (8 + step * place, 6) for place, key in enumerate(keys)}
    return PictureLayout(
        "rails", 358, max(end, 20), records, [columns[block.kind] for block in blocks], (358 - x - 52) // 7
    )


def _rows(blocks: Sequence[NodeBlock]) -> int:
    return sum(len(block.children) + 2 + block.paged for block in blocks)
