"""The variables of a MATLAB 7.3 file, which is HDF5 inside, as SciPy gives older ones."""

import io
from typing import Any

import h5py
import numpy as np

from ..limits import check_size

_DEEPEST = 12
_REAL = {
    b"double",
    b"single",
    b"logical",
    *(b"%bint%d" % (u, bits) for u in (b"", b"u") for bits in (8, 16, 32, 64)),
}


def variables(content: bytes) -> Any:
    with h5py.File(io.BytesIO(content), "r") as file:
        return _Reader(file).value(file, 0)


class _Reader:
    """It follows no link to another file, and counts all that it unpacks against the limit."""

    def __init__(self, file: Any) -> None:
        self._file, self._unpacked = file, 0

    def value(self, node: Any, depth: int) -> Any:
        self._count(200)
        if depth > _DEEPEST:
            return None
        if isinstance(node, h5py.Group):
            return self._struct(node, depth)
        if node.external or node.is_virtual or node.attrs.get("MATLAB_empty") or not node.size:
            return None
        self._count(node.size * node.dtype.itemsize)
        kind = np.bytes_(node.attrs.get("MATLAB_class", b"double"))
        if h5py.check_ref_dtype(node.dtype):
            return [self.value(self._file[each], depth + 1) for each in np.ravel(node[()])]
        if kind == b"char":
            return np.ravel(node[()]).astype("<u2").tobytes().decode("utf-16-le", "replace")
        if kind not in _REAL or node.dtype.kind not in "biuf":
            return None
        array = np.asarray(node[()]).T.squeeze()
        return array if array.ndim else array.item()

    def _struct(self, group: Any, depth: int) -> Any:
        if "MATLAB_sparse" in group.attrs:
            return None
        own = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
        members = {name: group[name] for name in own if not name.startswith("#")}
        fields = {name: self.value(member, depth + 1) for name, member in members.items()}
        # In a struct array each field is a list of references, which unlike a cell has no class.
        listed = all(
            isinstance(fields[n], list) and "MATLAB_class" not in m.attrs
            for n, m in members.items()
        )
        if depth and fields and listed:
            return [
                dict(zip(fields, each, strict=True)) for each in zip(*fields.values(), strict=True)
            ]
        return fields

    def _count(self, size: int) -> None:
        self._unpacked += size
        check_size(self._unpacked, "Unpacked, the file has")
