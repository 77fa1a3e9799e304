"""Arrays into and out of protocol buffers' repeated fields, as bytes rather than number by number."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Below this, the number-by-number way is the quicker.
_FEW = 400
_MORE_FOLLOWS = 0x808080


def put(message: Any, field: str, values: NDArray[Any]) -> None:
    """Appends doubles, or whole numbers from 0 to 2**28."""
    if len(values) < _FEW:
        getattr(message, field).extend(values.tolist())
        return
    payload = values.astype("<f8").tobytes() if values.dtype.kind == "f" else _varints(values)
    tag = message.DESCRIPTOR.fields_by_name[field].number << 3 | 2
    message.MergeFromString(bytes([tag]) + _varint(len(payload)) + payload)


def values_of(vector: Any, kind: type) -> Any:
    """The `values` of a sparse vector of doubles or of small enums. Its `ids` are cleared."""
    count = len(vector.values)
    if count < _FEW:
        return vector.values[:]
    vector.ClearField("ids")
    item = np.dtype(kind).newbyteorder("<")
    return np.frombuffer(vector.SerializeToString()[-count * item.itemsize :], item)


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _varints(numbers: NDArray[Any]) -> bytes:
    """The format allows a varint to be longer than it need be, so all get the same width."""
    if numbers.dtype.itemsize == 1:
        return numbers.tobytes()
    if numbers.max() >= 1 << 28:
        raise MemoryError
    bits = numbers.astype("<u4")
    groups = bits & 0x7F | bits << 1 & 0x7F00 | bits << 2 & 0x7F0000 | bits << 3 & 0x7F000000
    return bytes((groups | _MORE_FOLLOWS).tobytes())
