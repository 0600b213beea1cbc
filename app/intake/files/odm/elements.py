"""Elements and attributes by their local names, since each version of ODM and each vendor has its own namespace."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Return an element's attributes. Where a vendor's has the name of one of ODM's own, ODM's wins."""
    return {local(name): value for name, value in sorted(element.items(), reverse=True)}


def children(element: Element, name: str) -> Iterator[Element]:
    return (child for child in element if local(child.tag) == name)


def translated(element: Element, *names: str) -> str:
    """Return the text of the first of these children that has any, in English if there is a choice."""
    for child in (child for name in names for child in children(element, name)):
        texts = sorted(child, key=lambda text: not attributes(text).get("lang", "en").startswith("en"))
        if text := " ".join("".join(texts[0].itertext()).split()) if texts else "":
            return text
    return ""
