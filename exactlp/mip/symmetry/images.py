"""The images of a row of the root under a group. Each is proven by one step."""

from __future__ import annotations

from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.mip.symmetry.group import Group, Map
from exactlp.proof import Image


def derive_orbit(
    kernel: Kernel, group: Group, row: WholeRow, most: int, ids: dict[WholeRow, int]
) -> list[int]:
    """Return the ids of a row and of its images, or nothing if there are more than `most`.

    `ids` must have the row, and gains the images that are new. The current node is the root.
    """
    sources: dict[WholeRow, tuple[WholeRow, int]] = {}  # an earlier image, and the map from there
    orbit = [row]
    for source in orbit:
        kernel.run.checkpoint()
        kernel.reporter.work += len(group.maps) * (3 + len(row.columns) // 4)
        for place, pi in enumerate(group.maps):
            image = _image(source, pi)
            if image != row and image not in sources:
                sources[image] = source, place
                orbit.append(image)
        if len(orbit) > most:
            return []
    for image, (source, place) in sources.items():
        if image not in ids:
            step = Image(kernel.log.declare(group.generators[place]), (ids[source],))
            ids[image] = kernel.log.derive(ProvenRow(image, (step,)))
    return [ids[image] for image in orbit]


def _image(row: WholeRow, pi: Map) -> WholeRow:
    if pi.keys().isdisjoint(row.columns):
        return row
    terms = list(zip(map(pi.get, row.columns, row.columns), row.coefficients))
    shift = sum([a for k, a in terms if k < 0])
    sides = (None if side is None else side - shift for side in row[2:])
    return WholeRow(*sorted_terms([(k, a) if k >= 0 else (~k, -a) for k, a in terms]), *sides)
