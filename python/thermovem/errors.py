"""What can go wrong. The messages are those of the command."""


class Error(Exception):
    """Any failure that thermovem reports."""


class SystemFailure(Error, OSError):
    """The disk or the memory failed. The command's exit status is 1."""


class InputError(Error, ValueError):
    """A case, a mesh, a plugin or an argument is wrong. The command's exit status is 2."""


class NotConverged(Error, RuntimeError):
    """The iteration did not reach its tolerance. The command's exit status is 3."""


class Interrupted(Error):
    """Simulation.stop() ended a solve."""


class ResultWarning(UserWarning):
    """A reason to doubt a result. `kind` names it, and `text` says what to change."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(kind, text)
        self.kind = kind
        self.text = text

    def __str__(self) -> str:
        return f"({self.kind}) {self.text}"
