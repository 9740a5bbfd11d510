"""A *flow* sums up some walks in 32 bytes, which the processor loads, adds and stores as one vector.

Its fields are the walks' probability, their sums of probability x length and of probability x time, and in 16 bits
each their greatest length, their least length counted down from `LONGEST`, and a count of states. The flow of no walks
is all zeros. In memory, a flow is a row of four floats. Only kernels can call these functions.
"""

from collections.abc import Container
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pathens.jit import aligned
from pathens.shortcuts.lanes import Register

LONGEST = 2**16 - 1
FLOW_BYTES = 32

_FLOATS, _COUNTS = ir.VectorType(ir.DoubleType(), 4), ir.VectorType(ir.IntType(16), 16)
_MOST, _FEWEST, _STATES = 12, 13, 14  # as positions among `_COUNTS`
# Out of memory, a flow is held three times: for its sums, its extremes and its count. The rest of each is ignored.
_PARTS = ir.LiteralStructType([_FLOATS, _COUNTS, _COUNTS])
_FLOW, _FIELDS = Register("Flow", _PARTS), (types.float64,) * 3 + (types.int64,) * 3
_index = ir.IntType(32)


def blank_flows(count: int) -> np.ndarray:
    return aligned(4 * count, np.float64).reshape(count, 4)


def _parts(builder: Any, flow: Any) -> list[Any]:
    return cgutils.unpack_tuple(builder, flow, 3)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    memory = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(memory, _COUNTS.as_pointer()), [values[1]])


@intrinsic
def flow_of(_context: Any, weight: Any, length: Any, time: Any, most: Any, fewest: Any, states: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def filled(vector: Any, entries: dict[int, Any]) -> Any:
            for position, value in entries.items():
                vector = builder.insert_element(vector, value, _index(position))
            return vector

        most, fewest, states = (builder.trunc(value, _COUNTS.element) for value in values[3:])
        sums = filled(_FLOATS(None), dict(enumerate(values[:3])))
        extremes = filled(_COUNTS(None), {_MOST: most, _FEWEST: builder.not_(fewest)})
        return cgutils.pack_struct(builder, [sums, extremes, filled(_COUNTS(None), {_STATES: states})])

    return _FLOW(*_FIELDS), emit


@intrinsic
def fields(_context: Any, flow: Any) -> Any:
    """The arguments of `flow_of`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums, extremes, count = _parts(builder, values[0])
        wanted = (sums, 0), (sums, 1), (sums, 2), (extremes, _MOST), (extremes, _FEWEST), (count, _STATES)
        *floats, most, fewest, states = (builder.extract_element(part, _index(place)) for part, place in wanted)
        counts = [builder.zext(number, ir.IntType(64)) for number in (most, builder.not_(fewest), states)]
        return context.make_tuple(builder, signature.return_type, floats + counts)

    return types.Tuple(_FIELDS)(_FLOW), emit


@intrinsic
def joined(_context: Any, one: Any, other: Any) -> Any:
    """The walks of both."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        sums, extremes, counts = zip(*(_parts(builder, flow) for flow in values), strict=True)
        larger = builder.select(builder.icmp_unsigned(">", *extremes), *extremes)
        return cgutils.pack_struct(builder, [builder.fadd(*sums), larger, builder.add(*counts)])

    return _FLOW(_FLOW, _FLOW), emit


@intrinsic
def fetch(_context: Any, flows: Any, place: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = builder.load(_address(context, builder, signature, values), align=8)
        return cgutils.pack_struct(builder, [builder.bitcast(stored, _FLOATS), stored, stored])

    return _FLOW(flows, types.int64), emit


@intrinsic
def put(_context: Any, flows: Any, place: Any, flow: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def where(positions: Container[int], then: Any, otherwise: Any) -> Any:
            return builder.select(
                ir.VectorType(ir.IntType(1), 16)([p in positions for p in range(16)]), then, otherwise
            )

        sums, extremes, count = _parts(builder, values[2])
        stored = where(range(_MOST), builder.bitcast(sums, _COUNTS), where([_STATES], count, extremes))
        builder.store(stored, _address(context, builder, signature, values), align=8)

    return types.none(flows, types.int64, _FLOW), emit
