"""What the engine's errors and notes become."""

import inspect
import warnings


class Error(Exception):
    """The base of pqtess's errors. Each message names the cause and the place."""


class InputError(Error, ValueError):
    """A bad argument or file, or one that is missing."""


class LimitError(Error, ValueError):
    """A request past a limit of pqtess, of float32 or of the output format."""


class CheckError(Error):
    """A face cannot be meshed, or a computed vertex is not finite."""


class DeviceError(Error):
    """Vulkan is missing or has failed."""


class FileError(Error, OSError):
    """Reading or writing has failed."""


class Note(UserWarning):
    """Something that did not stop the work, such as open edges or a skipped entity."""


def warn(text: str) -> None:
    """Gives a note as a warning about the first line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, Note, stacklevel=level)
