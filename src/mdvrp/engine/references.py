"""Teaches Numba to pass a named tuple by its address.

Numba passes each array in a tuple as seven values, so a part that takes a few tuples has hundreds of arguments, and
compiling those takes most of the time. Once the parts are inlined, the addresses are gone from the machine code.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


def _referred(kind: Any) -> Any:
    return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _Address(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return _referred(kind.target[kind.target.fields.index(name)]) if name in kind.target.fields else None


def _load_field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, index)
    if isinstance(kind.target[index], types.BaseNamedTuple):
        return field
    value = builder.load(field)
    if context.enable_nrt:
        context.nrt.incref(builder, kind.target[index], value)
    return value


def _take_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0]) if signature.return_type != types.none else arguments[0]


def teach(by_reference: Callable[[Any], Any]) -> None:
    register_model(Reference)(_Address)
    infer_getattr(_Fields)
    lower_getattr_generic(Reference)(_load_field)
    type_callable(by_reference)(lambda context: lambda value: _referred(value))
    lower_builtin(by_reference, types.Any)(_take_address)
