"""The outlines of an xls workbook: records in a stream, which is stored as a chain of sectors.

The formats are Microsoft's [MS-XLS] and [MS-CFB].
"""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from cohortlab.files.workbooks.outline import UNCOMPUTED, Outline

_BEGIN, _END, _SHEET, _MERGES = 0x809, 0x0A, 0x85, 0xE5
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def outlines(content: bytes) -> list[Outline]:
    """One for each sheet."""
    stream = _workbook_stream(content)
    sheets = [data for kind, data in _records(stream, 0) if kind == _SHEET]
    return [_outline(stream, unpack_from("<I", data)[0], _name(data)) for data in sheets]


def _name(data: bytes) -> str:
    if data[7] > 1:  # before Excel 97 there is no flag for the encoding
        return data[7 : 7 + data[6]].decode("latin-1")
    return data[8:].decode("utf-16-le" if data[7] else "latin-1", "replace")[: data[6]]


def _outline(stream: bytes, start: int, name: str) -> Outline:
    outline, empty, computed = Outline(name=name), [], False
    for kind, data in _records(stream, start):
        if kind == _MERGES:
            outline.merges += [((a, c), (b, d)) for a, b, c, d in iter_unpack("<4H", data[2:])]
        if kind not in _CELLS:
            continue
        row, column = unpack_from("<2H", data)
        cells = (len(data) - 6) // 6 if kind == _NUMBERS else 1
        outline.add((row, column + cells - 1), cells)
        if kind == _BOOLEAN_OR_ERROR and data[7]:
            outline.faults[row, column] = _ERRORS.get(data[6], "#VALUE!")
        elif kind == _FORMULA:
            result = data[6] if data[12:14] == b"\xff\xff" else None  # 2 is an error, 3 is empty
            if result == 2:
                outline.faults[row, column] = _ERRORS.get(data[8], "#VALUE!")
            empty += [(row, column)] * (result == 3)
            computed |= result != 3
    if not computed:
        outline.faults |= dict.fromkeys(empty, UNCOMPUTED)
    return outline


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins `at`, less those of any chart inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<2H", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    size = 4096 if content[30] == 12 else 512
    sectors = content[size:]
    first_entry, _, cutoff, first_small, _, more = unpack_from("<6I", content, 48)
    tables = _numbers(content[76:512])
    while more * size < len(sectors) and len(tables) * size < len(sectors):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        tables += listed
    links = _numbers(b"".join(sectors[n * size : (n + 1) * size] for n in tables))
    entries = _chain(sectors, size, links, first_entry)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            first, length = unpack_from("<2I", entries, at + 116)
            if length < cutoff:  # a small stream lies in small sectors, inside the first entry's
                small_links = _numbers(_chain(sectors, size, links, first_small))
                sectors = _chain(sectors, size, links, unpack_from("<I", entries, 116)[0])
                size, links = 64, small_links
            return _chain(sectors, size, links, first)[:length]
    raise ValueError("no workbook stream")


def _numbers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, links: Sequence[int], at: int) -> bytes:
    found: dict[int, bytes] = {}
    while at < len(links) and at not in found:
        found[at], at = sectors[at * size : (at + 1) * size], links[at]
    return b"".join(found.values())
