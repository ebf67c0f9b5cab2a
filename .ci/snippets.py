"""Compiles each C and C++ block of some Markdown pages, and runs those that have a main function.

Usage: snippets.py PAGE... -- COMPILER_FLAG...
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

COMPILERS = {"c": ["cc", "-std=c99"], "cpp": ["c++", "-std=c++17"]}


def main(pages: list[str], flags: list[str]) -> None:
    count = 0
    with tempfile.TemporaryDirectory() as scratch:
        for page in pages:
            text = Path(page).read_text()
            for block in re.finditer(r"^```(c|cpp)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
                language, code = block.groups()
                line = text.count("\n", 0, block.start()) + 2
                source, program = Path(scratch, f"snippet.{language}"), Path(scratch, "snippet")
                source.write_text(f'#line {line} "{page}"\n{code}')
                whole = "int main(" in code
                subprocess.check_call([*COMPILERS[language], source, *flags, *([] if whole else ["-c"]), "-o", program])
                if whole:
                    subprocess.check_call([program])
                count += 1
    if count == 0:
        sys.exit("no snippets found")
    print(f"{count} snippets compiled")


if __name__ == "__main__":
    split = sys.argv.index("--")
    main(sys.argv[1:split], sys.argv[split + 1 :])
