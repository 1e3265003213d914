"""The course's own Python and its data, as two bundles."""

import gzip
import re
from pathlib import Path, PurePosixPath

import lessons
import rid_core

from ..wasm import importing
from ..wasm.bundles import bundle
from .python import compiled

_PAGES = Path(__file__).parents[1]
_HAS_LOOPS = re.compile(rb"@(compiled|vectorised)|(compiled|vectorised)\(")
_SHOWN = ("loop.py", "snippet.py")


def packed(npm: Path) -> dict[str, bytes]:
    """Source comes along only where loops are translated from it, or a lesson shows it."""
    folders = {"rid_core": Path(rid_core.__file__).parent, "lessons": Path(lessons.__file__).parent}
    folders |= {f"pages/{name}": _PAGES / name for name in ("answers", "wasm")}
    paths = {f"pages/{name}": _PAGES / name for name in ("__init__.py", "static/shell/theme.css")}
    for name, folder in folders.items():
        for path in sorted(folder.rglob("*")):
            if path.is_file() and path.parent.name != "__pycache__":
                paths[f"{name}/{path.relative_to(folder).as_posix()}"] = path
    files = {f"course/{name}": path.read_bytes() for name, path in paths.items()}
    for name, content in compiled(files, npm).items():
        source = PurePosixPath(name)
        if source.name in _SHOWN or _HAS_LOOPS.search(files[name]):
            files[f"{source.parent}/__pycache__/{source.stem}.cpython-314.pyc"] = content
        else:
            del files[name]
            files[f"{name}c"] = content
    later = tuple(f"course/{name.replace('.', '/')}/" for name in importing.MARKING)
    bundles: dict[str, dict[str, bytes]] = {"course.bin": {}, "marking.bin": {}}
    for name, content in files.items():
        bundles["marking.bin" if name.startswith(later) else "course.bin"][f"/{name}"] = content
    return {name: gzip.compress(bundle(held), mtime=0) for name, held in bundles.items()}
