"""Enclose flat shapes in few points, by steps that only ever add ground.

Three steps each save points: cut across a bay, extend two edges until they meet, and join an
island to its neighbour. Each costs the area that it adds. The price that we are willing to pay
for a point rises until the budget is met, so the cheapest steps are taken first.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

PRICE_RISE = 2.5
POINTS_SAVED_BY_JOINING = 3
# A needle adds little area but reaches far, so added length has a cost too.
NEEDLE_COST = 0.05


def polygons_of(geometry: BaseGeometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def outer_rings(geometry: BaseGeometry) -> MultiPolygon:
    """A valid geometry without its holes, and without the islands that lay in them."""
    parts = polygons_of(geometry)
    if not shapely.get_num_interior_rings(parts).any():
        return MultiPolygon(parts)
    filled = MultiPolygon([Polygon(part.exterior) for part in parts])
    return filled if filled.is_valid else outer_rings(shapely.union_all(polygons_of(filled)))


def enclose(shape: BaseGeometry, budget: int, margin: float) -> MultiPolygon:
    """Polygons of at most `budget` points (five or more) that clear the shape by `margin`."""
    # Detail far finer than the budget can keep is dropped at once, and made up for by a buffer.
    detail = np.sqrt(shape.area) / budget / 20
    thinned = shapely.simplify(polygons_of(shape), detail)
    parts = _united(shapely.buffer(thinned, detail + margin, join_style="mitre", mitre_limit=2))
    price = (8 * (detail + margin)) ** 2
    while shapely.get_num_coordinates(parts).sum() > budget:
        parts = _united(_trimmed(parts, price, budget))
        if len(parts) > 1 and shapely.get_num_coordinates(parts).sum() > budget:
            parts = _joined(parts, price * POINTS_SAVED_BY_JOINING)
        price *= PRICE_RISE
    return MultiPolygon(parts)


def _united(parts: NDArray[np.object_] | Sequence[BaseGeometry]) -> list[Polygon]:
    valid = shapely.make_valid(parts, method="structure", keep_collapsed=False)
    return polygons_of(outer_rings(shapely.disjoint_subset_union_all(valid)))


def _trimmed(parts: list[Polygon], price: float, budget: int) -> NDArray[np.object_]:
    """Remove the points that cost less than the price. Edges may cross afterwards."""
    rings = shapely.get_exterior_ring(shapely.orient_polygons(parts))
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    is_open = np.append(ring_of[1:] == ring_of[:-1], False)
    points, ring_of = points[is_open], ring_of[is_open]
    while (surplus := len(points) + len(parts) - budget) > 0:
        before, after = _neighbours(ring_of)
        cost, corner = _costs(points[before], points, points[after], points[after[after]])
        cost[after[after] == before] = np.inf
        # Steps taken together must not touch: each is the cheapest within two points of itself.
        rank = cost.argsort(kind="stable").argsort()
        rivals = rank[np.stack([before, after, before[before], after[after]])].min(axis=0)
        steps = np.flatnonzero((cost <= price) & (rank < rivals))
        if not len(steps):
            break
        steps = steps[rank[steps].argsort()][: surplus // 2 + 1]
        points[after[steps]] = corner[steps]
        points, ring_of = np.delete(points, steps, axis=0), np.delete(ring_of, steps)
    return np.asarray(shapely.polygons(shapely.linearrings(points, indices=ring_of)))


def _neighbours(ring_of: Indices) -> tuple[Indices, Indices]:
    """For each point, the position of the one before and the one after it in its ring."""
    first = np.flatnonzero(np.diff(ring_of, prepend=-1))
    last = np.append(first[1:], len(ring_of)) - 1
    before, after = np.arange(len(ring_of)) - 1, np.arange(len(ring_of)) + 1
    before[first], after[last] = last, first
    return before, after


def _costs(a: Floats, b: Floats, c: Floats, d: Floats) -> tuple[Floats, Floats]:
    """On anticlockwise runs a-b-c-d: the cost of one corner in place of b and c; that corner."""
    turn = _cross(b - a, c - b)
    cutting = np.where(turn <= 0, -turn / 2, np.inf)
    with np.errstate(all="ignore"):
        slant = _cross(b - a, d - c)
        from_a, from_d = _cross(d - a, d - c) / slant, _cross(b - a, d - a) / slant
        meeting = a + from_a[:, None] * (b - a)
        added = _cross(meeting - b, c - meeting) / 2
        detour = np.hypot(*(meeting - b).T) + np.hypot(*(c - meeting).T) - np.hypot(*(c - b).T)
        outward = (from_a > 0) & (from_d > 0) & (added >= 0) & np.isfinite(added)
        extending = np.where(outward, added + NEEDLE_COST * detour**2, np.inf)
    return np.minimum(cutting, extending), np.where((extending < cutting)[:, None], meeting, c)


def _cross(u: Floats, v: Floats) -> Floats:
    return u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]


def _joined(parts: list[Polygon], price: float) -> list[Polygon]:
    """Bridge each part to the nearest larger one, where the bridge costs less than the price."""
    by_size = np.array(sorted(parts, key=lambda part: -part.area), dtype=object)
    tree = shapely.STRtree(by_size)
    small, large = tree.query(by_size, predicate="dwithin", distance=3 * np.sqrt(price))
    small, large = small[large < small], large[large < small]
    gaps = shapely.shortest_line(by_size[small], by_size[large])
    order = np.lexsort((shapely.length(gaps), small))
    nearest = order[np.diff(small[order], prepend=-1) > 0]
    bridges = []
    for island, gap in zip(by_size[small[nearest]], gaps[nearest], strict=True):
        landing = shapely.get_point(gap, 1).buffer(np.sqrt(price) / 20, quad_segs=1)
        bridge = shapely.GeometryCollection([island, landing]).convex_hull
        if bridge.area - island.area + NEEDLE_COST * gap.length**2 <= price:
            bridges.append(bridge)
    return _united([*parts, *bridges]) if bridges else parts
