"""Arrays into and out of protocol buffers' repeated fields, as bytes rather than number by number."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Below this, the number-by-number way is the quicker.
_FEW = 400
_SHIFTS = np.arange(0, 28, 7, dtype=np.uint32)
_MORE_FOLLOWS = np.array([128, 128, 128, 0], np.uint8)


def put(message: Any, field: str, values: NDArray[Any]) -> None:
    """Appends doubles, or whole numbers from 0 to 2**28."""
    if len(values) < _FEW:
        getattr(message, field).extend(values.tolist())
        return
    payload = values.astype("<f8").tobytes() if values.dtype.kind == "f" else _varints(values)
    tag = message.DESCRIPTOR.fields_by_name[field].number << 3 | 2
    message.MergeFromString(bytes([tag]) + _varints(np.array([len(payload)])) + payload)


def values_of(vector: Any, kind: type) -> Any:
    """The `values` of a sparse vector of doubles or of small enums. Its `ids` are cleared."""
    count = len(vector.values)
    if count < _FEW:
        return vector.values[:]
    vector.ClearField("ids")
    item = np.dtype(kind).newbyteorder("<")
    return np.frombuffer(vector.SerializeToString()[-count * item.itemsize :], item)


def _varints(numbers: NDArray[Any]) -> bytes:
    """The format allows a varint to be longer than it need be, so all get the same width."""
    if numbers.dtype.itemsize == 1:
        return numbers.tobytes()
    if numbers.max() >= 1 << 28:
        raise MemoryError
    return bytes(
        (((numbers.astype(np.uint32)[:, None] >> _SHIFTS) & 127).astype(np.uint8) | _MORE_FOLLOWS).tobytes()
    )
