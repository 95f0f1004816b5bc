"""Eight floats that a kernel treats as one number, so that eight problems are solved in step.

Such code is vectorised whatever its loops look like, and compiles faster than loops that LLVM must vectorise itself.
Lanes take + − × / with each other and with floats. The Python bodies below say what the compiled calls do.
numba does not notice a change to this file: empty its cache after one.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from ..checks import Array
from .compiler import routine

Lanes: TypeAlias = Any
Pair: TypeAlias = tuple[Lanes, Lanes]
Four: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes]
WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


def load(array: Array, start: int) -> Lanes:
    """The floats from `start` on, counted through the whole of a C-ordered array."""
    return array.reshape(-1)[start : start + WIDTH].copy()


def store(array: Array, start: int, value: Lanes) -> None:
    array.reshape(-1)[start : start + WIDTH] = value


def spread(value: float) -> Lanes:
    return np.full(WIDTH, value)


def sqrt(value: Lanes) -> Lanes:
    return np.sqrt(value)


def if_positive(test: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(test > 0, then, otherwise)


@routine
def load4(array: Array, start: int, stride: int) -> Four:
    third = start + 2 * stride
    return load(array, start), load(array, start + stride), load(array, third), load(array, third + stride)


@routine
def store4(array: Array, start: int, stride: int, values: Four) -> None:
    store(array, start, values[0])
    store(array, start + stride, values[1])
    store(array, start + 2 * stride, values[2])
    store(array, start + 3 * stride, values[3])


@routine
def times(a: Pair, b: Pair) -> Pair:
    """The product of two complex numbers."""
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _LanesType()
register_model(_LanesType)(_LanesModel)


def _define(function: Any, result: Any, forms: list[tuple[Any, ...]], emit: Callable[..., Any]) -> None:
    """Compile `function` to `emit(builder, *arguments)`, for each of these forms of arguments.

    A float arrives spread over the lanes, and an array as the address of its data.
    """

    def typer(a: Any, b: Any = None, c: Any = None) -> Any:
        given = [each for each in (a, b, c) if each is not None]
        fits = any(len(form) == len(given) and all(map(isinstance, given, form)) for form in forms)
        floats = all(each.dtype == types.float64 and each.layout == "C" for each in given if type(each) is types.Array)
        return result if fits and floats else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def converted(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Float):
                first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
                return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))
            return value

        emitted = emit(builder, *map(converted, signature.args, values))
        return emitted if result is _LANES else context.get_dummy_value()

    type_callable(function)(lambda _: typer)
    for form in forms:
        lower_builtin(function, *form)(lower)


def _address(builder: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _sqrt(builder: Any, value: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), [value])


def _if_positive(builder: Any, test: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", test, _VECTOR(None)), then, otherwise)


_PLACE, _ONE = (types.Array, types.Integer), (_LanesType,)
_define(load, _LANES, [_PLACE], lambda builder, *place: builder.load(_address(builder, *place), align=8))
_define(store, types.none, [_PLACE + _ONE], lambda builder, a, i, x: builder.store(x, _address(builder, a, i), align=8))
_define(spread, _LANES, [(types.Float,)], lambda _, value: value)
_define(sqrt, _LANES, [_ONE], _sqrt)
_define(if_positive, _LANES, [3 * _ONE], _if_positive)
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _forms = [2 * _ONE, (_LanesType, types.Float), (types.Float, _LanesType)]
        _define(_function, _LANES, _forms, getattr(ir.IRBuilder, _instruction))
