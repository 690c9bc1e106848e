"""Records ordinary arithmetic as straight-line LLVM code on vectors, and compiles it.

Each lane of a vector belongs to another solve. Compilers do not find that parallelism across a
whole implicit step by themselves, and this route compiles far sooner than a jitted function.
"""

import hashlib
import struct
import threading
from dataclasses import dataclass

import llvmlite.binding as llvm

from models.integration import code_cache
from models.integration.driver import VECTOR_WIDTH

_INTRINSICS = ("sqrt", "fabs")
_compiling = threading.Lock()


@dataclass(frozen=True, eq=False)
class Lanes:
    """One value in every lane. Arithmetic on it adds instructions to its program."""

    program: "Program"
    register: str

    def __add__(self, other: "Value") -> "Lanes":
        return self.program.binary("fadd", self, other)

    def __sub__(self, other: "Value") -> "Lanes":
        return self.program.binary("fsub", self, other)

    def __rsub__(self, other: float) -> "Lanes":
        return self.program.binary("fsub", other, self)

    def __mul__(self, other: "Value") -> "Lanes":
        return self if other == 1 else self.program.binary("fmul", self, other)

    def __truediv__(self, other: "Value") -> "Lanes":
        return self * (1 / other)  # a reciprocal is shared by every division by the same value

    def __rtruediv__(self, other: float) -> "Lanes":
        return self.program.binary("fdiv", 1.0, self) * other

    def __neg__(self) -> "Lanes":
        return self.program.emit(f"fneg {self.program.vector} {self.register}")

    def __pow__(self, exponent: int) -> "Lanes":
        if exponent < 0:
            return (1 / self) ** -exponent
        return self if exponent == 1 else self * self ** (exponent - 1)

    __radd__ = __add__
    __rmul__ = __mul__


Value = Lanes | float


class Program:
    """A function of one argument: the address of a table with `VECTOR_WIDTH` doubles a row.

    It works on the first `width` lanes.
    """

    def __init__(self, width: int) -> None:
        self.width, self.vector = width, f"<{width} x double>"
        self._lines: list[str] = []
        self._known: dict[str, Lanes] = {}

    def emit(self, instruction: str) -> Lanes:
        if instruction not in self._known:
            self._known[instruction] = Lanes(self, f"%v{len(self._known)}")
            self._lines.append(f"{self._known[instruction].register} = {instruction}")
        return self._known[instruction]

    def binary(self, operation: str, left: Value, right: Value) -> Lanes:
        return self.emit(f"{operation} contract {self.vector} {_operand(left)}, {_operand(right)}")

    def call(self, name: str, argument: Value) -> Lanes:
        function = f"{self.vector} @llvm.{name}.v{self.width}f64"
        return self.emit(f"call {function}({self.vector} {_operand(argument)})")

    def if_at_most(self, left: Value, right: Value, then: Value, otherwise: Value) -> Lanes:
        """`otherwise` is also the answer where either side is NaN."""
        mask = self.emit(f"fcmp ole {self.vector} {_operand(left)}, {_operand(right)}").register
        choices = f"{self.vector} {_operand(then)}, {self.vector} {_operand(otherwise)}"
        return self.emit(f"select <{self.width} x i1> {mask}, {choices}")

    def larger(self, left: Value, right: Value) -> Lanes:
        return self.if_at_most(right, left, left, right)

    def smaller(self, left: Value, right: Value) -> Lanes:
        return self.if_at_most(left, right, left, right)

    def load(self, row: int) -> Lanes:
        """The row as it was on entry, provided that it is first loaded before it is stored."""
        return self.emit(f"load {self.vector}, ptr {self._address(row)}, align 8")

    def store(self, row: int, value: Value) -> None:
        address = self._address(row)
        self._lines.append(f"store {self.vector} {_operand(value)}, ptr {address}, align 8")

    def _address(self, row: int) -> str:
        return self.emit(f"getelementptr double, ptr %table, i64 {row * VECTOR_WIDTH}").register

    def source(self) -> str:
        declarations = [
            f"declare {self.vector} @llvm.{name}.v{self.width}f64({self.vector})"
            for name in _INTRINSICS
        ]
        header = "define void @run(ptr noalias %table) nounwind {"
        return "\n".join([*declarations, header, *self._lines, "ret void", "}"])


def _operand(value: Value) -> str:
    if isinstance(value, Lanes):
        return value.register
    return f"splat (double 0x{struct.pack('>d', value).hex()})"


class MachineCode:
    """A compiled program. Its `address` can be called for as long as this object lives."""

    def __init__(self, program: Program) -> None:
        source = program.source()
        with _compiling:
            llvm.check_jit_execution()  # raises where calling the code would crash
            llvm.initialize_native_target()
            llvm.initialize_native_asmprinter()
            cpu, features = llvm.get_host_cpu_name(), _host_features()
            target = llvm.Target.from_triple(llvm.get_process_triple())
            machine = target.create_target_machine(cpu=cpu, features=features, opt=2, jit=True)
            identity = f"{llvm.llvm_version_info} {target.triple} {cpu} {features} {source}"
            key = hashlib.sha256(identity.encode()).hexdigest()
            module = llvm.parse_assembly(source, llvm.create_context())
            self._engine = llvm.create_mcjit_compiler(module, machine)
            self._engine.set_object_cache(
                lambda _module, code: code_cache.current.__setitem__(key, code),
                lambda _module: code_cache.current.get(key),
            )
            self._engine.finalize_object()
            self.address: int = self._engine.get_function_address("run")


def _host_features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems
        return ""
