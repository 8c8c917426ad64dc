"""The tags by which a screen reader finds headings and tables. pypdf drops them when it copies a page."""

from collections.abc import Mapping, Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, BooleanObject, DictionaryObject, NameObject, NumberObject


def merge_tags(parts: Sequence[PdfReader], writer: PdfWriter) -> None:
    """Join the parts' trees of tags into one. The writer must hold their pages already, in this order."""
    root = add_indirect_object(writer, pdf_dictionary(Type=NameObject("/StructTreeRoot")))
    document = add_indirect_object(writer, pdf_dictionary(S=NameObject("/Document"), P=root.indirect_reference))
    branches = ArrayObject()
    owners = ArrayObject()
    roles = DictionaryObject()
    pages = iter(writer.pages)
    for part in parts:
        tree: Any = part.root_object["/StructTreeRoot"].clone(writer)
        roles.update(tree.get("/RoleMap", {}))
        for branch in tree["/K"]:
            branch.get_object().update(pdf_dictionary(S=NameObject("/Part"), P=document.indirect_reference))
            branches.append(branch)
            _drop_ids(branch.get_object())
        # A page finds its tags by a number, which each part counts from 0. So does a link, but only the first has any.
        first = len(owners) // 2
        numbered = tree["/ParentTree"]["/Nums"]
        for number, owner in zip(numbered[::2], numbered[1::2], strict=True):
            owners.extend([NumberObject(first + number), owner])
        for original, page in zip(part.pages, pages, strict=False):
            if (number := original.get("/StructParents")) is not None:
                page.update(pdf_dictionary(StructParents=NumberObject(first + number)))
    document.update(pdf_dictionary(K=branches))
    root.update(pdf_dictionary(RoleMap=roles, ParentTree=pdf_dictionary(Nums=owners), K=document.indirect_reference))
    marked = pdf_dictionary(Marked=BooleanObject(True))
    writer.root_object.update(pdf_dictionary(StructTreeRoot=root.indirect_reference, MarkInfo=marked))


def add_indirect_object(writer: PdfWriter, content: DictionaryObject) -> DictionaryObject:
    """A copy that is a numbered object of the writer's, so that others can refer to it by its `indirect_reference`."""
    content.indirect_reference = None  # `clone` gives a number to whatever has this attribute
    return content.clone(writer)


def _drop_ids(tag: Any) -> None:
    """Remove the ids of header cells, which every part repeats. Their scope says as much, so no cell needs them."""
    tag.pop("/ID", None)
    for attributes in _dictionaries(tag.get("/A")):
        attributes.pop("/Headers", None)
    for child in _dictionaries(tag.get("/K")):
        _drop_ids(child)


def _dictionaries(entry: Any) -> list[DictionaryObject]:
    entries = entry if isinstance(entry, list) else [entry]
    found = [each.get_object() for each in entries if each is not None]
    return [each for each in found if isinstance(each, DictionaryObject)]


def pdf_dictionary(entries: Mapping[Any, Any] | None = None, **more: Any) -> DictionaryObject:
    """A PDF dictionary of these entries, in which each keyword becomes a PDF name."""
    dictionary = DictionaryObject(entries or {})
    for name, value in more.items():
        dictionary[NameObject(f"/{name}")] = value
    return dictionary
