"""A record whose tags are paths, as the tree that it was."""

from dataclasses import dataclass, field

from ...ontology.source_record import SourceRecord


@dataclass(slots=True)
class Node:
    name: str = ""
    text: str = ""
    attributes: tuple[tuple[str, str], ...] = ()
    children: list["Node"] = field(default_factory=list["Node"])

    def __getitem__(self, attribute: str) -> str:
        return next((value.strip() for name, value in self.attributes if name == attribute), "")

    def all(self, *paths: str) -> list["Node"]:
        """The nodes at the end of each path, in the order of the paths."""
        found: list[Node] = []
        for path in paths:
            nodes = [self]
            for step in path.split("/"):
                nodes = [child for node in nodes for child in node.children if child.name == step]
            found += nodes
        return found

    def below(self, *names: str) -> list["Node"]:
        """The nodes with these names at any depth, but not those inside them."""
        return [node for child in self.children for node in ([child] if child.name in names else child.below(*names))]

    def first(self, *paths: str) -> str:
        return next(filter(None, self.texts(*paths)), "")

    def texts(self, *paths: str) -> list[str]:
        return [node.content for node in self.all(*paths)]

    @property
    def content(self) -> str:
        """Its text, or else that of the nodes in it."""
        return self.text or " ".join(filter(None, (child.content for child in self.children)))


def tree_of(record: SourceRecord) -> Node:
    """A nameless node that holds the record's outermost ones."""
    open_nodes = [Node()]
    for each in record.fields:
        del open_nodes[each.tag.count("/") + 1 :]
        node = Node(each.tag.rpartition("/")[2], each.text, each.subfields)
        open_nodes[-1].children.append(node)
        open_nodes.append(node)
    return open_nodes[0]
