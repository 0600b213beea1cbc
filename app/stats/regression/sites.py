"""Merging small sites into groups that a model can use."""

from dataclasses import dataclass

import numpy as np

from app.stats.columns import Flags, Whole


@dataclass(frozen=True)
class SiteGroup:
    name: str
    sites: tuple[str, ...]
    subjects: int


def merge_sites(*, site: Whole, sizes: Whole, smallest: int, treated: Flags, event: Flags | None) -> list[list[int]]:
    """Return the sites in each group.

    `site` codes each row, and `sizes` counts each site's subjects.

    Sites with fewer than `smallest` subjects form one group. Then, if `event` is given, the smallest group that
    lacks a success or a failure in an arm joins the next smallest that does too, or else the smallest of all.
    """
    small = [code for code, size in enumerate(sizes) if size < smallest]
    groups = [[code] for code, size in enumerate(sizes) if size >= smallest] + ([small] if small else [])
    if event is None:
        return groups
    cells = np.zeros((sizes.size, 4), dtype=np.int64)
    np.add.at(cells, (site, 2 * treated + event), 1)
    while len(groups) > 1:
        groups.sort(key=lambda group: (cells[group].sum(axis=0).all(), sizes[group].sum(), group[0]))
        if cells[groups[0]].sum(axis=0).all():
            break
        groups[:2] = [sorted(groups[0] + groups[1])]
    return sorted(groups, key=lambda group: (len(group) > 1, group[0]))


def name_groups(groups: list[list[int]], sites: list[str], sizes: Whole) -> tuple[SiteGroup, ...]:
    """Name each group after its one site, or as merged sites, by a name that no site has."""
    merged = [group for group in groups if len(group) > 1]

    def name(group: list[int]) -> str:
        if len(group) == 1:
            return sites[group[0]]
        label = "Merged sites" + (f" {merged.index(group) + 1}" if len(merged) > 1 else "")
        while label in sites:
            label += "*"
        return label

    return tuple(SiteGroup(name(each), tuple(sites[code] for code in each), int(sizes[each].sum())) for each in groups)
