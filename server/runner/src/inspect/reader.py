"""Answers the arena's questions about Python source and packages, a line of JSON for each.

It parses what a student wrote, and never runs or imports it.
"""

from __future__ import annotations

import ast
import contextlib
import functools
import importlib.machinery
import importlib.util
import json
import os
import posixpath
import re
import site
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

SPARE, MAYBE, SURE = range(3)
REACH = ("spare", "maybe", "sure")
# Bytes of one file, of all that is imported, and of the files that nothing imports.
LARGEST, BUDGET, SPARE_BUDGET = 1 << 20, 4 << 20, 256 << 10
MOST_FINDINGS, MOST_HOMES = 200, 32
CATCHES = {"ImportError", "ModuleNotFoundError", "Exception", "BaseException"}
GUARDS = {"TYPE_CHECKING", "platform", "version_info", "find_spec", "os.name"}
# Calls that may play the match, end the program, or change where imports are found.
ACTS = re.compile(r"run|main|play|loop|start|exit|quit|exec")
STEERS = {"sys.path", "sys.modules", "sys.meta_path"}


class Import(NamedTuple):
    module: str
    level: int
    names: list[str]
    line: int
    reach: int
    only_as_main: bool
    # A name in a call is followed, but what guards that call is not known.
    is_a_call: bool = False


class Facts(NamedTuple):
    # In order. A bool stands for a statement after which nothing is sure: True under __main__.
    steps: list[Import | bool]
    error: str = ""
    line: int | None = None


def names_in(*nodes: ast.AST) -> set[str]:
    names = set()
    for node in (inner for outer in nodes for inner in ast.walk(outer)):
        if isinstance(node, ast.Name):
            names.add(node.id)
        elif isinstance(node, ast.Attribute):
            names |= {node.attr, f"{getattr(node.value, 'id', '')}.{node.attr}"}
    return names


def is_main_test(test: ast.expr) -> bool:
    is_equality = isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Eq)
    texts = [node.value for node in ast.walk(test) if isinstance(node, ast.Constant)]
    return is_equality and names_in(test) == {"__name__"} and texts == ["__main__"]


def may_act(node: ast.AST) -> bool:
    if isinstance(node, (ast.Assign, ast.AnnAssign, ast.AugAssign)):
        called = names_in(*(call.func for call in ast.walk(node) if isinstance(call, ast.Call)))
        return any(map(ACTS.match, called)) or bool(names_in(node) & STEERS)
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return not is_docstring and isinstance(node, (ast.Expr, ast.While, ast.For, ast.Raise))


def steps_of(nodes: list[Any], reach: int, as_main: bool, runs: bool) -> Iterator[Import | bool]:
    """The imports in these statements. `runs` is false inside a function."""
    for node in nodes:
        weaker = min(reach, MAYBE)
        if runs and may_act(node):
            yield as_main
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield Import(alias.name, 0, [], node.lineno, reach, as_main)
        elif isinstance(node, ast.ImportFrom):
            names = [alias.name for alias in node.names]
            yield Import(node.module or "", node.level, names, node.lineno, reach, as_main)
        elif isinstance(node, ast.If) and is_main_test(node.test):
            yield from steps_of(node.body, reach, True, runs)
            yield from steps_of(node.orelse, weaker, as_main, runs)
        else:
            if isinstance(node, ast.If) and names_in(node.test) & GUARDS or is_guard(node):
                weaker = SPARE
            is_function = isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
            inner = [n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.expr)]
            yield from steps_of(inner, weaker, as_main, runs and not is_function)


def calls_that_import(tree: ast.AST) -> Iterator[Import]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and names_in(node.func) & {"import_module", "run_module"}:
            name = getattr(node.args[0], "value", None) if node.args else None
            if isinstance(name, str) and name[:1].isidentifier():
                yield Import(name, 0, [], node.lineno, MAYBE, False, is_a_call=True)


def is_guard(node: ast.AST) -> bool:
    if isinstance(node, ast.With):
        return "suppress" in names_in(*node.items)
    handlers = getattr(node, "handlers", [])
    return any(one.type is None or names_in(one.type) & CATCHES for one in handlers)


@functools.lru_cache(maxsize=16)  # Most of a class hands in the same kit.
def read_source(source: bytes) -> Facts:
    try:
        # Some errors, such as a `return` outside a function, show only when it is compiled.
        compile(source, "<source>", "exec", dont_inherit=True)
        # A tree costs more than the rest, and most of all for a large table of numbers.
        if b"import" not in source:
            return Facts([])
        tree = ast.parse(source)
        calls = calls_that_import(tree) if b"_module" in source else []
        return Facts([*steps_of(tree.body, SURE, False, True), *calls])
    except SyntaxError as error:
        return Facts([], f"{type(error).__name__}: {error.msg}"[:200], error.lineno or None)
    except ValueError as error:
        return Facts([], str(error)[:200])
    except (MemoryError, RecursionError, OverflowError):
        return Facts([False])


def encoding_fault(source: bytes) -> Facts | None:
    """Python is stricter with the file that it is started on than with one that it imports."""
    try:
        source.decode()
    except UnicodeDecodeError as error:
        if not re.search(rb"coding[:=]", b"\n".join(source.split(b"\n", 2)[:2])):
            line = source.count(b"\n", 0, error.start) + 1
            return Facts([], "SyntaxError: it is not saved as UTF-8", line)
    return None


def is_in(module: str, folders: list[str]) -> bool:
    return importlib.machinery.PathFinder.find_spec(module, folders) is not None


def machine_folders() -> list[str]:
    """Isolated mode leaves out the user's own packages, which an agent does get."""
    return [*sys.path, site.getusersitepackages()]


@functools.lru_cache(maxsize=1024)
def is_installed(module: str) -> bool:
    with contextlib.suppress(ImportError, ValueError):
        if module.isidentifier() and importlib.util.find_spec(module):
            return True
    return is_in(module, machine_folders())


@functools.lru_cache(maxsize=1024)
def is_standard(module: str) -> bool:
    if hasattr(sys, "stdlib_module_names"):
        return module in sys.stdlib_module_names
    library = sysconfig.get_path("stdlib")
    folders = [library, library + "/lib-dynload", sys.base_prefix + "/DLLs"]
    return module in sys.builtin_module_names or is_in(module, folders)


class Survey:
    """Follows a submission's imports, in the order in which Python would."""

    def __init__(self, question: dict[str, Any]) -> None:
        self.question = question
        self.files = set(question["files"])
        self.folders = {name[:i] for name in self.files for i, c in enumerate(name) if c == "/"}
        # Where each name could be imported from, if the agent changes sys.path.
        self.homes: dict[str, list[str]] = {}
        modules = [name for name in self.files if name.endswith((".py", ".pyc", ".so", ".pyd"))]
        for path in sorted([*modules, *self.folders]):
            folder, name = posixpath.split(path)
            self.homes.setdefault(name.split(".")[0], []).append(folder)
        self.budget, self.has_acted = BUDGET, False
        self.search: list[str] = []
        self.reached: dict[str, int] = {}
        self.sources: dict[str, bytes] = {}
        self.broken: dict[str, dict[str, Any]] = {}
        self.imports: dict[str, tuple[int, str, int]] = {}

    def source(self, file: str) -> bytes:
        """Empty for a file that is not read."""
        if file not in self.sources:
            self.sources[file], path = b"", os.path.join(self.question["root"], file)
            most, text = min(LARGEST, self.budget), self.question["rewritten"].get(file)
            with contextlib.suppress(OSError):
                if text is not None:
                    self.sources[file] = text.encode() if len(text) <= most else b""
                elif os.path.getsize(path) <= most:
                    with open(path, "rb") as stream:
                        self.sources[file] = stream.read(most)
            self.budget -= len(self.sources[file])
        return self.sources[file]

    def parse(self, file: str, reach: int, is_main: bool = False) -> Facts:
        source = self.source(file)
        facts = fault = read_source(source)
        if b"\0" in source and not source.startswith((b"\xff\xfe", b"\xfe\xff")):
            reach = min(reach, MAYBE)  # Before 3.12, a script may hold a NUL byte.
        elif b"\0" in source:
            fault = Facts([], "SyntaxError: it is saved as UTF-16, and not as UTF-8", 1)
        elif is_main and not facts.error:
            fault, reach = encoding_fault(source) or facts, min(reach, MAYBE)
        if fault.error:
            place = {"file": file, "line": fault.line}
            self.broken[file] = {**place, "error": fault.error, "reach": REACH[reach]}
        return facts

    def visit(self, file: str, reach: int, is_main: bool = False) -> None:
        reach = min(reach, MAYBE) if self.has_acted else reach
        if file not in self.files or self.reached.get(file, -1) >= reach:
            return
        self.reached[file] = reach
        for step in self.parse(file, reach, is_main).steps:
            if isinstance(step, bool):
                self.has_acted |= is_main or not step
            elif is_main or not step.only_as_main:
                self.follow(step, file, min(reach, step.reach))

    def follow(self, step: Import, file: str, reach: int) -> None:
        parts = step.module.split(".") if step.module else []
        if step.level:
            folder = "/".join(file.split("/")[: -step.level])
            return self.enter(folder, parts, step.names, reach)
        top = parts[0]
        if top == self.question["top_package"]:
            self.visit("__init__.py", reach)
            return self.enter("", parts[1:], step.names, reach)
        homes = [home for home in self.homes.get(top, [])[:MOST_HOMES] if self.is_code(home, top)]
        searched = [home for home in self.search if home in homes]
        # A system may leave a part of the standard library, such as tkinter, to another package.
        is_there = is_standard(top) and is_installed(top) or top == "__main__"
        is_library = is_there and top not in self.question["not_standard"]
        if searched:
            # Python has some of its own modules loaded or built in, and takes those first.
            is_sure = not is_library and len(searched) == 1
            for home in searched:
                self.enter(home, parts, step.names, reach if is_sure else min(reach, MAYBE))
        elif not is_library and homes:
            for home in homes:
                self.enter(home, parts, step.names, min(reach, MAYBE))
        elif not (is_library or step.is_a_call) and reach > self.imports.get(top, (SPARE,))[0]:
            self.imports[top] = (reach, file, step.line)

    def is_code(self, folder: str, name: str) -> bool:
        """A folder of data may have the name of an installed package."""
        path = posixpath.join(folder, name)
        is_bare = path in self.folders and not {path + "/__init__.py", path + ".py"} & self.files
        return not (is_bare and is_installed(name))

    def enter(self, folder: str, parts: list[str], names: list[str], reach: int) -> None:
        for part in parts:
            folder = posixpath.join(folder, part)
            if folder + "/__init__.py" not in self.files and folder + ".py" in self.files:
                return self.visit(folder + ".py", reach)
            self.visit(folder + "/__init__.py", reach)
        package = posixpath.join(folder, "__init__.py")
        source = self.source(package) if package in self.files else b""
        for name in (name for name in dict.fromkeys(names) if folder in self.homes.get(name, [])):
            # The package may have something else of this name.
            is_bound = name.encode() in source or b"*" in source or b"__getattr__" in source
            self.enter(folder, [name], [], min(reach, MAYBE) if is_bound else reach)

    def run(self) -> dict[str, Any]:
        for entrance in self.question["entrances"]:
            self.search = list(dict.fromkeys([entrance["search"], *self.question["python_path"]]))
            file, reach = entrance["file"], SURE if entrance["is_sure"] else MAYBE
            with contextlib.suppress(RecursionError):
                if entrance["packages"]:
                    package = ".".join(entrance["packages"])
                    self.follow(Import(package, 0, [], 0, reach, False, True), file, reach)
                self.reached.pop(file, None)
                self.visit(file, reach, is_main=True)
        self.budget = min(self.budget, SPARE_BUDGET)
        for file in sorted(self.files - self.reached.keys()):
            if file.endswith(".py"):
                self.parse(file, SPARE)
        imports = [
            {
                "module": module,
                "file": file,
                "line": line,
                "reach": REACH[reach],
                "is_installed": is_installed(module),
                "is_in_environment": is_in(module, self.question["environments"]),
            }
            for module, (reach, file, line) in list(self.imports.items())[:MOST_FINDINGS]
        ]
        broken = sorted(self.broken.values(), key=lambda one: -REACH.index(one["reach"]))
        return {
            "version": "{}.{}".format(*sys.version_info),
            "used": list(self.reached),
            "imports": imports,
            "broken": broken[:MOST_FINDINGS],
        }


def distributions(folders: list[str] | None) -> Iterator[dict[str, Any]]:
    from importlib import metadata  # It is slow to load, and seldom needed.

    for found in metadata.distributions(path=folders or machine_folders()):
        # One damaged record must not hide the other packages.
        with contextlib.suppress(Exception):
            about, listed = found.metadata, found.read_text("top_level.txt")
            tops = re.findall(
                r"(?m)^\w+(?=/|\.py,|\.[^/,]*(?:so|pyd),)", found.read_text("RECORD") or ""
            )
            always = [line for line in found.requires or [] if not re.search(r"\bextra\b", line)]
            yield {
                "name": about["Name"].strip(),
                "version": about["Version"].strip(),
                "modules": sorted({*(listed or "").split(), *tops}),
                "requires": [re.split(r"[^\w.-]", line)[0] for line in always],
            }


def main() -> None:
    warnings.simplefilter("ignore")
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    for line in sys.stdin:
        question = json.loads(line)
        answer: object
        if question["ask"] == "survey":
            answer = Survey(question).run()
        elif question["ask"] == "find":
            answer = is_installed(question["module"])
        else:
            answer = list(distributions(question["folders"]))
        text = json.dumps(answer, ensure_ascii=False) + "\n"
        sys.stdout.buffer.write(text.encode(errors="replace"))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
