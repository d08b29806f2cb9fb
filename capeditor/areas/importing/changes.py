"""What an import would change among the stored areas of one kind, and making it so."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from shapely.geometry.base import BaseGeometry

from capeditor.areas.importing.boundaries import Boundary, listed
from capeditor.areas.models import Area, AreaKind, name_among


@dataclass(frozen=True)
class Changes:
    """Areas as they would be, not yet saved."""

    added: list[Area] = field(default_factory=list)
    updated: list[Area] = field(default_factory=list)
    unchanged: list[Area] = field(default_factory=list)
    retired: list[Area] = field(default_factory=list)

    def summary(self) -> list[tuple[str, int, str]]:
        """For each group its name, its size and some of its areas."""
        groups = {
            _("New"): self.added,
            _("Updated"): self.updated,
            _("Unchanged"): self.unchanged,
            _("Retired"): self.retired,
        }
        return [
            (name, len(areas), listed([f"{a.code} {name_among(a.names, '')}" for a in areas]))
            for name, areas in groups.items()
        ]


def plan_changes(kind: str, boundaries: list[Boundary], *, keep_others: bool) -> Changes:
    stored = {area.code: area for area in Area.objects.filter(kind=kind).order_by("code")}
    changes = Changes()
    for boundary in sorted(boundaries, key=lambda each: each["code"]):
        area = stored.pop(boundary["code"], None)
        if boundary["geometry"] is None:
            continue
        if area is None:
            changes.added.append(Area(kind=kind, **boundary))
        elif area.retired:
            changes.added.append(_brought_up_to_date(area, boundary))
        else:
            before = (area.names, area.credit, area.geometry)
            _brought_up_to_date(area, boundary)
            same = before == (area.names, area.credit, area.geometry)
            (changes.unchanged if same else changes.updated).append(area)
    if not keep_others:
        changes.retired.extend(area for area in stored.values() if not area.retired)
    return changes


@transaction.atomic
def apply_changes(changes: Changes) -> None:
    for area in [*changes.added, *changes.updated]:
        area.save()
    gone = Area.objects.filter(pk__in=[area.pk for area in changes.retired])
    gone.update(retired=True, changed_at=timezone.now())
    relate_areas()


def relate_areas() -> None:
    """Work out each municipality's county, and which areas share a name."""
    counties = {area: area.shape for area in Area.objects.current().filter(kind=AreaKind.COUNTY)}
    areas = list(Area.objects.current().without_geometry())
    namesakes = Counter((area.kind, name_among(area.names, "")) for area in areas)
    for area in areas:
        county = _county_of(area, counties) if area.kind == AreaKind.MUNICIPALITY else None
        has_namesake = namesakes[area.kind, name_among(area.names, "")] > 1
        if (county, has_namesake) != (area.county, area.has_namesake):
            Area.objects.filter(pk=area.pk).update(
                county=county, has_namesake=has_namesake, changed_at=timezone.now()
            )


def _brought_up_to_date(area: Area, boundary: Boundary) -> Area:
    # Translations that an admin added hold for as long as the name does.
    same_name = name_among(area.names, "") == name_among(boundary["names"], "")
    area.names = (area.names if same_name else {}) | boundary["names"]
    area.credit = boundary["credit"] or area.credit
    area.geometry = boundary["geometry"]
    area.retired = False
    return area


def _county_of(municipality: Area, counties: Mapping[Area, BaseGeometry]) -> Area | None:
    """The county near it whose code begins its own, as in Norway; else the one with most of it."""
    box = municipality.box
    near = {county: shape for county, shape in counties.items() if box.intersects(county.box)}
    if not near:
        return None
    if numbered := [county for county in near if municipality.code.startswith(county.code)]:
        return max(numbered, key=lambda county: len(county.code))
    own = municipality.shape
    shares = {county: (shape & box & own).area for county, shape in near.items()}
    county = max(shares, key=lambda each: shares[each])
    return county if shares[county] > 0 else None
