"""The form of an influence diagram. Ticking what an influence depends on gives it the table that it then needs."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms

from alarmreg.core.forms import QuantityField
from alarmreg.tabular import text_parsers
from assessments.methods.forms import MethodForm, Section, WorksheetForm
from assessments.verdicts.network_picture import NetworkPicture, network_picture
from hrmodels.custom.influence_network import MAX_INFLUENCES, MAX_PARENTS, States, row_in_words, table_rows
from hrmodels.custom.names import MAX_NAME_LENGTH, name_key


@dataclass
class Node:
    """An influence, or the error itself, as the page shows it."""

    id: str
    title: str
    name: forms.BoundField | None  # the error has none
    parents: forms.BoundField
    parent_names: list[str]
    cells: list[tuple[States, forms.BoundField]]
    is_spare: bool = False  # an empty place that is not shown until it is needed
    reason: forms.BoundField | None = None


class DiagramForm(MethodForm):
    """Each influence has a place on the page, by which others depend on it. So renaming one breaks no link."""

    template_name = "methods/diagram_form.html"
    use_required_attribute = False
    custom_inputs = ("influences", "hep_parents", "hep_table")

    def add_custom_fields(self, content: Mapping[str, Any]) -> None:
        stored = list(content.get("influences", ()))
        self.names = self._add_names(stored)
        first_empty = min(set(range(MAX_INFLUENCES)) - set(self.names), default=None)
        self.influences: dict[int, Node] = {}
        for place in range(MAX_INFLUENCES):
            influence = stored[place] if place < len(stored) else {}
            node = self._add_node(place, influence.get("parents", ()), influence.get("chance_good", ()))
            node.is_spare = place not in self.names and place != first_empty
            self.influences[place] = node
        self.outcome = self._add_node(None, content.get("hep_parents", ()), content.get("hep_table", ()))

    def _add_names(self, stored: Sequence[Mapping[str, Any]]) -> dict[int, str]:
        """Add each place's name field, and return the names of the places in use."""
        ticked = set()
        for path in self.data:
            if path.endswith("parents"):
                ticked.update(forms.CheckboxSelectMultiple().value_from_datadict(self.data, self.files, path))
        names = {}
        for place in range(MAX_INFLUENCES):
            path = f"influences.{place}.name"
            widget = forms.TextInput(attrs={"placeholder": "Add an influence", "autocomplete": "off"})
            self.fields[path] = forms.CharField(
                label=f"Influence {place + 1}", max_length=MAX_NAME_LENGTH, required=False, widget=widget
            )
            self.initial[path] = stored[place]["name"] if place < len(stored) else ""
            if name := (self[path].value() or "").strip():
                names[place] = name
            elif str(place) in ticked:  # its name is being retyped, which must not lose its numbers
                names[place] = f"Influence {place + 1}"
                self.fields[path].required = True
                self.fields[path].error_messages["required"] = "Name it, or untick it wherever it is used."
        return names

    def _add_node(self, place: int | None, stored_parents: Sequence[str], stored_table: Sequence[float]) -> Node:
        """Add the fields of the influence in this place, or with no place those of the error."""
        is_error = place is None
        title = "The error" if place is None else self.names.get(place, "")
        parents_path = "hep_parents" if is_error else f"influences.{place}.parents"
        table_path = "hep_table" if is_error else f"influences.{place}.chance_good"
        offered = {str(other): name for other, name in self.names.items() if other != place}
        self.fields[parents_path] = forms.MultipleChoiceField(
            label=f"{title} depends on",
            choices=list(offered.items()),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        places = {name_key(name): other for other, name in offered.items()}
        stored_places = [places.get(name_key(name), "") for name in stored_parents]
        self.initial[parents_path] = stored_places
        ticked = [other for other in offered if other in (self[parents_path].value() or ())]
        parent_names = [offered[other] for other in ticked]
        name = None if is_error else self[f"influences.{place}.name"]
        node = Node(parents_path.replace(".", "-"), title, name, self[parents_path], parent_names, [])
        min_parents = 1 if is_error else 0
        if not title or not min_parents <= len(ticked) <= MAX_PARENTS:
            return node

        # A cell is named for its parents' states, so that a change of parents never moves a number to another row.
        for states, value in zip(table_rows(len(stored_places)), stored_table, strict=False):
            self.initial[_cell_name(table_path, stored_places, states)] = value
        quantity = "HEP" if is_error else f"Chance that {title} is good"
        for states in table_rows(len(ticked)):
            path = _cell_name(table_path, ticked, states)
            label = f"{quantity}, with {row_in_words(parent_names, states)}" if ticked else quantity
            self.fields[path] = QuantityField(text_parsers.probability, label=label, required=False)
            node.cells.append((states, self[path]))
        return node

    @property
    def named_nodes(self) -> list[Node]:
        return [self.influences[place] for place in self.names]

    def clean(self) -> None:
        if not self.names:
            self.add_error("influences.0.name", "Name the first influence.")
        elif not self.outcome.parent_names:
            self.add_error("hep_parents", "Tick at least one influence.")
        for node in (*self.named_nodes, self.outcome):
            if len(node.parent_names) > MAX_PARENTS:
                self.add_error(node.parents.name, f"Tick at most {MAX_PARENTS}. Gather some under a new influence.")
            blanks = [cell.name for _, cell in node.cells if not (cell.value() or "").strip()]
            if blanks:
                others = f", and {len(blanks) - 1} more in this table" if blanks[1:] else ""
                self.add_error(blanks[0], f"Fill this in{others}.")

    def content(self) -> dict[str, Any]:
        influences = []
        for node in self.named_nodes:
            parents = {"parents": node.parent_names} if node.parent_names else {}
            influences.append({"name": node.title, **parents, "chance_good": self._table(node)})
        return {
            "influences": influences,
            "hep_parents": self.outcome.parent_names,
            "hep_table": self._table(self.outcome),
        }

    def _table(self, node: Node) -> list[float]:
        return [self.cleaned_data[cell.name] for _, cell in node.cells]

    def row_names(self) -> dict[str, str]:
        names = {}
        for index, place in enumerate(self.names):
            names[f"influences.{index}"] = f"influences.{place}"
        return names

    def sections(self) -> Iterator[Section]:
        """What a reason can be given for. The template lays the form out by its nodes."""
        rows = []
        for place in self.influences:
            rows.append(self.row(f"influences.{place}", [self[f"influences.{place}.name"]]))
        yield Section("Influences", is_table=True, rows=rows)
        yield Section(rows=[self.row("hep_parents", [self["hep_parents"]])])

    def nodes(self) -> list[Node]:
        """Every place, and then the error, each with its reason if this is a worksheet."""
        nodes = [*self.influences.values(), self.outcome]
        influences, outcome = self.sections()
        for node, row in zip(nodes, [*influences.rows, *outcome.rows], strict=True):
            node.reason = row.reason
        return nodes

    def structure(self) -> str:
        """A digest of the names and the links. The page sends back the one that it shows."""
        nodes = [*self.named_nodes, self.outcome]
        links = [(node.id, node.title, node.parent_names) for node in nodes]
        return hashlib.sha256(ascii(links).encode()).hexdigest()[:12]

    def needs_redrawing(self) -> bool:
        return self.data.get("structure") != self.structure()

    def picture(self) -> NetworkPicture | None:
        parents = {node.title: node.parent_names for node in self.named_nodes}
        return network_picture(parents, self.outcome.parent_names)


class DiagramWorksheetForm(WorksheetForm, DiagramForm):
    """An influence diagram with a reason for each influence."""


def _cell_name(table_path: str, parent_places: Sequence[str], states: States) -> str:
    pairs = sorted(zip(parent_places, states, strict=True))
    parts = [f"{place}{state}" for place, state in pairs]
    return ".".join([table_path, *parts])
