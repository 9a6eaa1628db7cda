"""Puts a built site into the user's folder, replacing only what an earlier build wrote there."""

import json
import os
import shutil
from hashlib import sha256
from pathlib import Path

from cohortlab.classroom.course import read_record
from cohortlab.common.words import listing
from cohortlab.errors import DataError

RECORD = ".cohortlab-site.json"  # the SHA-256 of each file that the last build wrote


def place(site: Path, folder: Path) -> None:
    """Copy `site` into `folder`, or write nothing if that would replace anyone else's file."""
    new, earlier = _digests(site), read_record(folder / RECORD)
    held = _digests(folder, among={*new, *earlier})
    ours = {name for name, digest in held.items() if digest in (new.get(name), earlier.get(name))}
    if taken := [name for name in new if name not in ours and _in_the_way(folder, name)]:
        raise DataError(
            f"{folder} already holds {listing(taken, most=3)}, which this command did not write, "
            "or which has been changed since. Nothing was written. Move that, or name a new folder."
        )
    for name in ours - set(new):
        (folder / name).unlink()
    for name, digest in new.items():
        if held.get(name) != digest:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(site / name, folder / name)
    (folder / RECORD).write_text(json.dumps(new, indent=1), encoding="utf-8")


def _digests(folder: Path, among: set[str] | None = None) -> dict[str, str]:
    """Of the files that are really inside `folder`: links are not followed."""
    paths = (Path(root, name) for root, _, names in os.walk(folder) for name in names)
    files = {path.relative_to(folder).as_posix(): path for path in paths if not path.is_symlink()}
    return {
        name: sha256(path.read_bytes()).hexdigest()
        for name, path in sorted(files.items())
        if among is None or name in among
    }


def _in_the_way(folder: Path, name: str) -> bool:
    parents = [folder / parent for parent in Path(name).parents[:-1]]
    return os.path.lexists(folder / name) or any(x.is_symlink() or x.is_file() for x in parents)
