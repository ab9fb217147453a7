"""Runs a student's Python file in the page, as a process would, one line of input at a time.

The file is a loop that reads lines, and the lab is a loop that writes them. A Worker has one thread, so only one of
them can be in charge. Here that is the lab: when the file wants a line that has not come yet, an exception takes it out
of its loop. The statement that held the loop is run again when the line comes.
"""

import __future__

import ast
import io
import json
import sys
import traceback
from types import CodeType
from typing import Any

FILE_NAME = "node.py"
MOST_PRINTED_BYTES = 10_000
NO_MODULE = "The page has only Python's own modules, and not all of those. Do without it, or use netknit lab in a shell."
NOT_JSON = "A reply may hold only dicts, lists, text, numbers, True, False and None. For a set, write sorted(it)."


class WantsInput(BaseException):
    """It is no Exception, so the student's `except Exception` lets it through."""


class Pipe(io.RawIOBase):
    """Bytes that wait to be read."""

    def __init__(self, room: int = sys.maxsize) -> None:
        self.data = b""
        self.room = room

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self.data:
            raise WantsInput
        count = min(len(buffer), len(self.data))
        buffer[:count], self.data = self.data[:count], self.data[count:]
        return count

    def write(self, data: Any) -> int:
        if len(self.data) < self.room:
            self.data += data
        return len(data)


class Process:
    def __init__(self, file: str) -> None:
        self.file = file
        self.input, self.output, self.errors = Pipe(), Pipe(), Pipe(MOST_PRINTED_BYTES)
        sys.stdin = io.TextIOWrapper(io.BufferedReader(self.input), encoding="utf-8")
        sys.stdout = io.TextIOWrapper(self.output, encoding="utf-8")
        sys.stderr = io.TextIOWrapper(self.errors, encoding="utf-8", errors="backslashreplace", write_through=True)
        self.variables: dict[str, Any] = {"__name__": "__main__", "__file__": FILE_NAME}
        self.loop: CodeType | None = None
        # A file that keeps its rules in a local variable loses them with each exception, so it gets them with each event.
        self.keeps_rules = False
        self.rules = ""

    def answer(self, line: str) -> str:
        """The reply. If there is none, it is a line end, which no reply can hold, and then the reason as JSON."""
        self.errors.data = b""
        try:
            self.loop = self.loop or self.run_up_to_the_loop()
            if line.startswith('{"rules"'):
                before = self.tables()
                reply = self.exchange(self.loop, [line])
                self.rules, self.keeps_rules = line, self.keeps_rules or self.tables() != before
                return reply
            return self.exchange(self.loop, [line] if self.keeps_rules else [self.rules, line])
        except BaseException as error:
            return "\n" + json.dumps(describe(error))

    def printed(self) -> str:
        return self.errors.data.decode(errors="replace")

    def tables(self) -> str:
        return repr([value for name, value in self.variables.items() if name[:2] != "__" and type(value) in (dict, list)])

    def run_up_to_the_loop(self) -> CodeType:
        flags = compile(self.file, FILE_NAME, "exec").co_flags & __future__.annotations.compiler_flag
        for statement in ast.parse(self.file).body:
            code: CodeType = compile(ast.Module([statement], []), FILE_NAME, "exec", flags)
            try:
                exec(code, self.variables)
            except WantsInput:
                return code
        raise EOFError("it ended without reading an event. Keep the starter's loop, or leave the loop out")

    def exchange(self, loop: CodeType, lines: list[str]) -> str:
        self.input.data = "\n".join([*lines, ""]).encode()
        try:
            exec(loop, self.variables)
        except WantsInput:
            pass
        for _ in lines:
            reply, line_end, self.output.data = self.output.data.lstrip().partition(b"\n")
            if not line_end:
                raise EOFError("it gave no reply to an event. Do not call input() in handle, and flush each reply")
        return reply.decode(errors="replace")


def describe(error: BaseException) -> dict[str, Any]:
    """The message and the frames of a Failure, as failure.js has them."""
    if isinstance(error, SyntaxError) and error.filename == FILE_NAME:
        frames = [{"line": error.lineno, "name": ""}]
        return {"message": f"{type(error).__name__}: {error.msg}", "frames": frames, "isSyntax": True}
    told = traceback.TracebackException.from_exception(error)
    frames = [{"line": it.lineno, "name": it.name.strip("<>")} for it in told.stack if it.filename == FILE_NAME]
    message = "".join(told.format_exception_only()).strip()
    if isinstance(error, ModuleNotFoundError):
        message = f"ModuleNotFoundError: No module named {error.name!r}\n{NO_MODULE}"
    if "is not JSON serializable" in message:
        message += f"\n{NOT_JSON}"
    return {"message": message, "frames": frames, "isSyntax": False}
