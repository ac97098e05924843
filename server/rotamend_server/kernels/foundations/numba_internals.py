"""All that we use of Numba's private parts. Importing this fails if one of them is absent.

Kernels then still work, but each process compiles them for itself, and more slowly.
"""

import pickle
from collections.abc import Callable
from typing import Any, cast

from llvmlite.binding import parse_assembly
from numba.core.codegen import CPUCodegen, JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps

_reduce, _rebuild = CompileResult._reduce, CompileResult._rebuild
_USED = (
    JITCodeLibrary._optimize_functions,
    JITCodeLibrary._optimize_final_module,
    JITCodeLibrary._finalize_final_module,
    CPUCodegen._function_pass_manager,
)


class _Part(JITCodeLibrary):  # type: ignore[misc]
    """The IR of a helper and of those that it calls, which never becomes machine code."""

    def _optimize_functions(self, module: Any) -> None:
        """Numba's own builds a pipeline for each declaration too."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> "_Part":
        """Only asked for `set_env`."""
        return self

    def set_env(self, *_: Any) -> None:
        pass


class PartCompiler(Compiler):  # type: ignore[misc]
    """Leaves a helper to be optimised within the kernels that call it.

    Numba would optimise each with all that it calls, and make machine code of it that nothing
    runs. Code that is five calls deep would be compiled six times.
    """

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Part(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def target(dispatcher: Any) -> object:
    """The processor that it compiles for."""
    return dispatcher.targetctx.codegen().magic_tuple()


def machine_code(dispatcher: Any) -> bytes:
    """Without the IR and the annotated source, which take most of the time to load."""
    (compiled,) = dispatcher.overloads.values()
    with global_compiler_lock:
        (name, kind, (code, _)), *rest = _reduce(compiled._replace(type_annotation=""))
        # All that is read from the IR is the name of the entry point.
        entry = compiled.fndesc.llvm_cpython_wrapper_name
        stub = parse_assembly(f'define void @"{entry}"() {{ ret void }}').as_bitcode()
        return cast(bytes, dumps(((name, kind, (code, stub)), *rest)))


def loaded(function: Callable[..., Any], code: bytes) -> Any:
    """A dispatcher that runs this code, also under NUMBA_DISABLE_JIT.

    Numba's registries are left unloaded. Only compiling needs them, and they import SciPy.
    """
    dispatcher = CPUDispatcher(function, targetoptions={"nopython": True})
    with global_compiler_lock:
        dispatcher.add_overload(_rebuild(dispatcher.targetctx, *pickle.loads(code)))
    dispatcher.disable_compile()
    return dispatcher
