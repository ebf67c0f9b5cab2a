"""Shows where the library's flash and stack go in the firmware, and fails if either is over budget.

Usage: footprint.py FIRMWARE_ELF FIRMWARE_OUTPUT full|compact|heuristic m0|m4 small|plain

A run shows only the stack that one problem needs. The bound for all problems comes from the disassembly: each function's
frame, summed along the deepest chain of calls.
"""

import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

# The plain build for the Cortex-M0 takes the most.
FLASH_BUDGETS = {"full": 140 * 1024, "compact": 56 * 1024, "heuristic": 22 * 1024}
# Firmware sizes its stacks by these, so they may not grow.
STACK_BUDGETS = {
    "full": {"m0": {"plain": 4256, "small": 4256}, "m4": {"plain": 4208, "small": 4096}},
    "compact": {"m0": {"plain": 2872, "small": 2872}, "m4": {"plain": 2632, "small": 2552}},
    "heuristic": {"m0": {"plain": 3072, "small": 3072}, "m4": {"plain": 3072, "small": 3072}},
}
# What each solve may take beyond that in steps.
STEPS_FLASH = 4 * 1024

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
    # The functions that its constants point to, and the methods of the vtables that they point to.
    pointers: set[int] = field(default_factory=set)
    methods: set[int] = field(default_factory=set)


def tool(name: str, *arguments: str) -> list[str]:
    return subprocess.check_output([f"arm-none-eabi-{name}", *arguments], text=True).splitlines()


def stack_taken(operation: str, operands: str) -> int:
    """The bytes by which an instruction lowers the stack pointer."""
    if operation == "push" or (operation == "stmdb" and operands.startswith("sp!")):
        return 4 * (operands[operands.index("{") :].count(",") + 1)
    if operation in ("sub", "subw") and operands.startswith("sp,"):
        return int(operands.split("#")[1].split()[0])
    if operation in ("add", "sub") and re.match(r"sp, (sp, )?(r\d|ip|lr)", operands):
        sys.exit(f"the stack has no bound: `{operation} {operands}` makes a frame of unknown size")
    if lowered := re.search(r"\[sp, #-(\d+)\]!", operands):
        return int(lowered[1])
    return 0


def read_words(elf: str) -> dict[int, int]:
    """The library's bytes as words, by address."""
    words = {}
    for line in tool("objdump", "--full-contents", "--section=.library", elf):
        if row := re.match(r" ([0-9a-f]+)((?: [0-9a-f]{8}){1,4})", line):
            for index, word in enumerate(row[2].split()):
                words[int(row[1], 16) + 4 * index] = int.from_bytes(bytes.fromhex(word), "little")
    return words


def read_functions(elf: str) -> dict[int, Function]:
    """The library's functions, by start address."""
    functions = {}
    for line in tool("objdump", "--syms", "--demangle", "--section=.library", elf):
        if symbol := re.match(r"(\w+) .{6}F \.library\s+(\w+) (?:\.hidden )?(.*)", line):
            functions[int(symbol[1], 16)] = Function(symbol[3], int(symbol[2], 16))
    words = read_words(elf)
    start, end = 0, 0
    for line in tool("objdump", "--disassemble", "--no-show-raw-insn", "--section=.library", elf):
        if not (instruction := re.match(r" *(\w+):\t(\.?[a-z]+)(?:\.[nw])?\t(.*)", line)):
            continue
        address, operation, operands = int(instruction[1], 16), instruction[2], instruction[3]
        if address in functions:
            start, end = address, address + functions[address].size
        if address >= end:
            continue
        function = functions[start]
        function.frame += stack_taken(operation, operands)
        if operation == ".word":
            # A pointer to Thumb code is odd. A vtable's methods follow its destructor, size and alignment.
            constant = int(operands, 16)
            function.pointers |= {constant - 1} & functions.keys()
            while words.get(constant + 12, 0) - 1 in functions:
                function.methods.add(words[constant + 12] - 1)
                constant += 4
        elif operation.startswith("b") and (branch := re.match(r"([0-9a-f]+) <", operands)):
            goal = int(branch[1], 16)
            if re.fullmatch(r"bl(..)?", operation) and goal in functions:
                function.calls.add(goal)
            elif goal != start and goal in functions:
                function.jumps.add(goal)
        elif operation.startswith(("blx", "bx")) and operands != "lr":
            function.calls_pointer = True
    return functions


def deepest_chain(functions: dict[int, Function]) -> list[Function]:
    """The chain of calls from a function of the API that takes the most stack. Recursion has no bound, and is an error.

    A call through a pointer may reach a function that the caller points to, or a closure of the nearest function up the
    chain that has any. Only `Meter` calls the observer. A function that no call is found to reach is an error too.
    """
    # A start makes the table of a solver's methods, but it is the other calls on the solver that use it.
    methods = {at for at, each in functions.items() if " as maxcover::steps::Steps>::" in each.name}
    for each in functions.values():
        each.methods -= methods
        if each.calls_pointer and each.name.startswith(
            ("maxcover_step", "maxcover_offer_selection", "maxcover::steps::")
        ):
            each.calls |= methods
    known: dict[tuple[int, frozenset[int]], list[Function]] = {}

    def closures(function: Function) -> frozenset[int]:
        return frozenset(function.methods | {at for at in function.pointers if "{closure" in functions[at].name})

    def chain(at: int, handed: frozenset[int], path: frozenset[int]) -> list[Function]:
        function = functions[at]
        if at in path:
            sys.exit(f"the stack has no bound: {function.name} is recursive")
        if "meter::Meter" in function.name:
            handed = closures(functions[root])
        if (at, handed) not in known:
            below, path = closures(function) or handed, path | {at}
            chains = [[function, *chain(goal, below, path)] for goal in sorted(function.calls)]
            chains += [chain(goal, below, path) for goal in sorted(function.jumps)]
            if function.calls_pointer:
                goals = sorted(function.pointers | below)
                chains += [[function, *chain(goal, frozenset(), path)] for goal in goals]
            known[at, handed] = max([*chains, [function]], key=depth)
        return known[at, handed]

    deepest: list[Function] = []
    reached: set[int] = set()
    for root in (at for at, each in functions.items() if each.name.startswith("maxcover_") and "::" not in each.name):
        known.clear()
        deepest = max(deepest, chain(root, frozenset(), frozenset()), key=depth)
        reached |= {at for at, _ in known}
    for at, function in functions.items():
        if at not in reached and not function.name.startswith(("maxcover_", "OUTLINED", "__", "mem")):
            sys.exit(f"the stack has no bound: no call is seen to reach {function.name}")
    return deepest


def depth(chain: list[Function]) -> int:
    return sum(function.frame for function in chain)


def show(title: str, rows: list[tuple[int, str]]) -> None:
    print(f"\n{title}")
    for number, name in rows:
        print(f"{number:8}  {name[:110]}")


def flash_by_module(sizes: list[tuple[int, str]], flash: int) -> list[tuple[int, str]]:
    """Code that is inlined counts for its caller."""
    modules: Counter[str] = Counter()
    for size, name in sizes:
        if module := re.match(r"<?maxcover::(compact::\w+|\w+)", name):
            modules[module[1]] += size
        else:
            modules["the entry points" if name.startswith("maxcover_") else "core and compiler routines"] += size
    modules["constants and padding"] = flash - modules.total()
    return [(size, module) for module, size in modules.most_common()]


def main(elf: str, output: str, solve: str, core: str, build: str) -> None:
    measured = dict(line.partition(":")[::2] for line in Path(output).read_text().splitlines())
    functions = read_functions(elf)
    sizes = sorted(((function.size, function.name) for function in functions.values()), reverse=True)
    show("Flash by module", flash_by_module(sizes, int(measured["flash"])))
    show("Largest functions", sizes[:20])
    show("Formatting, panics, sorting and compiler routines", [row for row in sizes if re.search(COSTLY, row[1])][:20])
    flash_budget, stack_budget = FLASH_BUDGETS[solve], STACK_BUDGETS[solve][core][build]
    chain = deepest_chain(functions)
    show("Frames of the deepest chain of calls", [(function.frame, function.name) for function in chain])
    print(f"\nThe {build} build takes {int(measured['flash'])} bytes of flash and at most {depth(chain)} of stack.")

    names = [line.split(" ", 2)[2] for line in tool("nm", "--demangle", "--defined-only", elf)]
    faults = [
        f"it links {what}: {name}" for what, pattern in BANNED.items() for name in names if re.search(pattern, name)
    ]
    if "maxcover_step" in names:
        flash_budget += STEPS_FLASH
    else:
        faults += [f"it takes no steps, but links {name}" for name in names if "::steps::" in name]
    for what, figure, budget in [
        ("flash", int(measured["flash"]), flash_budget),
        ("the peak stack", int(measured["peak stack"]), stack_budget),
        ("the stack bound", depth(chain), stack_budget),
    ]:
        if figure > budget:
            faults.append(f"{what} is {figure} bytes, over the budget of {budget}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
