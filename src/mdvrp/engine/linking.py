"""Has Numba optimise a kernel once, as a whole.

By itself it optimises each part together with all that the part calls, and makes machine code of it that never runs.
The methods below are private to Numba, so its version is bounded, and `jit` does without them if they fail.
"""

from typing import Any

from llvmlite.ir import LiteralStructType
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import cpu_target


class _WithoutMachineCode:
    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        return _WithoutMachineCode(self._codegen)

    def add_ir_module(self, module: Any) -> None:
        """A tuple that is passed by its address never changes, so a loop need not load its arrays again."""
        for function in (each for each in module.functions if "alwaysinline" not in each.attributes and each.blocks):
            for argument in function.args[2:]:  # after those for the result and an error
                if isinstance(getattr(argument.type, "pointee", None), LiteralStructType):
                    argument.attributes.add("noalias")
                    argument.attributes.dereferenceable = argument.type.pointee.get_abi_size(self._codegen.target_data)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With all that it calls, each once."""
        libraries, module = [self], self._final_module.clone()
        for library in libraries:
            if isinstance(library, _PartLibrary):
                libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, _PartLibrary)):
            is_part = isinstance(library, _PartLibrary)
            module.link_in(library._final_module if is_part else library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        return module

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class PartCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _PartLibrary(self.state.targetctx.codegen(), "part")
        return super().define_pipelines()


def tried_options() -> dict[str, Any]:
    """Raises if this Numba lacks what they rely on."""
    library = _PartLibrary(cpu_target.target_context.codegen(), "probe")
    library._optimize_functions(library._get_module_for_linking())
    return {"pipeline_class": PartCompiler, "no_cfunc_wrapper": True}
