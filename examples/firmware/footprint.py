"""Shows where the library's flash and stack go in the firmware, and fails if either is over budget.

Usage: footprint.py FIRMWARE_ELF FIRMWARE_OUTPUT

A run shows only the stack that one problem needs. The bound for all problems comes from the disassembly: each function's
frame, summed along the deepest chain of calls.
"""

import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

FLASH_BUDGET = 64 * 1024
STACK_BUDGET = 4 * 1024

BANNED = {
    "an allocator": r"^_?(malloc|calloc|realloc|free|sbrk)(_r)?$|__rust_alloc|^<?alloc::",
    "floating point": r"^__aeabi_([df]|c[df]|u?[il]2[df])|^__[a-z]+[sd]f[0-9a-z]*$|libm::|::float::",
}
COSTLY = r"core::fmt|panic|slice::sort|ti[34]$|compiler_builtins"


@dataclass
class Function:
    name: str
    size: int
    frame: int = 0
    # The start addresses of the functions that it calls, and of those that it jumps to once its frame is gone.
    calls: set[int] = field(default_factory=set)
    jumps: set[int] = field(default_factory=set)
    calls_pointer: bool = False


def tool(name: str, *arguments: str) -> list[str]:
    return subprocess.check_output([f"arm-none-eabi-{name}", *arguments], text=True).splitlines()


def stack_taken(operation: str, operands: str) -> int:
    """The bytes by which an instruction lowers the stack pointer."""
    if operation == "push" or (operation == "stmdb" and operands.startswith("sp!")):
        return 4 * (operands[operands.index("{") :].count(",") + 1)
    if operation in ("sub", "subw") and operands.startswith("sp,"):
        return int(operands.split("#")[1].split()[0])
    if lowered := re.search(r"\[sp, #-(\d+)\]!", operands):
        return int(lowered[1])
    return 0


def read_functions(elf: str) -> dict[int, Function]:
    """The library's functions, by start address."""
    functions = {}
    for line in tool("objdump", "--syms", "--demangle", "--section=.library", elf):
        if symbol := re.match(r"(\w+) .{6}F \.library\s+(\w+) (?:\.hidden )?(.*)", line):
            functions[int(symbol[1], 16)] = Function(symbol[3], int(symbol[2], 16))
    start, end = 0, 0
    for line in tool("objdump", "--disassemble", "--no-show-raw-insn", "--section=.library", elf):
        if not (instruction := re.match(r" *(\w+):\t([a-z]+)(?:\.[nw])?\t(.*)", line)):
            continue
        address, operation, operands = int(instruction[1], 16), instruction[2], instruction[3]
        if address in functions:
            start, end = address, address + functions[address].size
        if address >= end:
            continue
        function = functions[start]
        function.frame += stack_taken(operation, operands)
        if operation.startswith("b") and (branch := re.match(r"([0-9a-f]+) <", operands)):
            goal = int(branch[1], 16)
            if re.fullmatch(r"bl(..)?", operation) and goal in functions:
                function.calls.add(goal)
            elif goal != start and goal in functions:
                function.jumps.add(goal)
        elif operation.startswith(("blx", "bx")) and operands != "lr":
            function.calls_pointer = True
    return functions


def deepest_chain(functions: dict[int, Function]) -> list[Function]:
    """The chain of calls from maxcover_solve that takes the most stack. Recursion has no bound, and is an error."""
    called = {goal for function in functions.values() for goal in function.calls | function.jumps}
    # A call through a pointer may reach any function that nothing calls by name, unless that is already running.
    by_pointer = {at for at, each in functions.items() if at not in called and not each.name.startswith("maxcover_")}
    known: dict[int, list[Function]] = {}

    def chain(at: int, path: tuple[int, ...]) -> list[Function]:
        function = functions[at]
        if at in path:
            if by_pointer.isdisjoint(path[path.index(at) :]):
                sys.exit(f"the stack has no bound: {function.name} is recursive")
            return []
        if at not in known:
            calls = function.calls | (by_pointer if function.calls_pointer else set())
            chains = [[function, *chain(goal, (*path, at))] for goal in sorted(calls)]
            chains += [chain(goal, (*path, at)) for goal in sorted(function.jumps)]
            known[at] = max([*chains, [function]], key=depth)
        return known[at]

    return chain(next(at for at, each in functions.items() if each.name == "maxcover_solve"), ())


def depth(chain: list[Function]) -> int:
    return sum(function.frame for function in chain)


def show(title: str, rows: list[tuple[int, str]]) -> None:
    print(f"\n{title}")
    for number, name in rows:
        print(f"{number:8}  {name[:110]}")


def main(elf: str, output: str) -> None:
    measured = dict(line.partition(":")[::2] for line in Path(output).read_text().splitlines())
    functions = read_functions(elf)
    sizes = sorted(((function.size, function.name) for function in functions.values()), reverse=True)
    show("Largest functions", sizes[:20])
    show("Formatting, panics, sorting and compiler routines", [row for row in sizes if re.search(COSTLY, row[1])][:20])
    chain = deepest_chain(functions)
    show("Frames of the deepest chain of calls", [(function.frame, function.name) for function in chain])
    print(f"\nstack bound: {depth(chain)}")

    names = [line.split(" ", 2)[2] for line in tool("nm", "--demangle", "--defined-only", elf)]
    faults = [
        f"it links {what}: {name}" for what, pattern in BANNED.items() for name in names if re.search(pattern, name)
    ]
    for what, figure, budget in [
        ("flash", int(measured["flash"]), FLASH_BUDGET),
        ("the peak stack", int(measured["peak stack"]), STACK_BUDGET),
        ("the stack bound", depth(chain), STACK_BUDGET),
    ]:
        if figure > budget:
            faults.append(f"{what} is {figure} bytes, over the budget of {budget}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
