"""Eight heights at a time, in the processor's vector registers. LLVM splits them to suit a narrower processor.

A set of lanes is a byte, with lane 0 in its lowest bit. Only kernels can call these functions.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 8
_VECTOR, _MASK = ir.VectorType(ir.IntType(64), LANES), ir.VectorType(ir.IntType(1), LANES)


class Register(types.Type):
    """Tells numba of a kind of value that LLVM holds as a `vector`."""

    def __init__(self, name: str, vector: Any) -> None:
        super().__init__(name)
        self.vector = vector


@register_model(Register)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Register) -> None:
        super().__init__(manager, kind, kind.vector)


_LANES = Register("Lanes", _VECTOR)


@intrinsic
def load(_context: Any, array: Any, index: Any) -> Any:
    """array[index:index + 8], which must not pass the end of its memory."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        return builder.load(builder.bitcast(first, _VECTOR.as_pointer()), align=8)

    return _LANES(array, types.int64), emit


@intrinsic
def prefetch(_context: Any, array: Any, index: Any) -> Any:
    """Have the processor fetch array.flat[index] into its cache, without waiting for it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        arguments = builder.bitcast(place, cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))  # to read; keep; data
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)

    return types.none(array, types.int64), emit


@intrinsic
def all_of(_context: Any, number: Any) -> Any:
    """The same number in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _LANES(types.int64), emit


@intrinsic
def lowered(_context: Any, floors: Any, heights: Any, where: Any) -> Any:
    """`floors`, with the lesser of the two in the lanes `where`."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        lesser = builder.select(builder.icmp_signed("<", values[1], values[0]), values[1], values[0])
        return builder.select(builder.bitcast(values[2], _MASK), lesser, values[0])

    return _LANES(_LANES, _LANES, types.uint8), emit


@intrinsic
def above(_context: Any, heights: Any, floors: Any) -> Any:
    """The lanes where the first is greater."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.icmp_signed(">", *values), ir.IntType(8))

    return types.uint8(_LANES, _LANES), emit


@intrinsic
def least(_context: Any, heights: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR.element, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.vector.reduce.smin.v8i64"), values
        )

    return types.int64(_LANES), emit
