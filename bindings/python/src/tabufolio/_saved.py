"""The versioned form in which the package's objects are pickled."""

from typing import Any

from ._errors import InvalidArgumentError

# Raise this whenever an earlier release would misread a state, and go on reading every earlier one.
FORMAT = 1


class Saved:
    """Pickles as the number of the format and a dict, in which no private class may appear."""

    def _state(self) -> dict[str, Any]:
        return vars(self)

    def _restore(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return FORMAT, self._state()

    def __setstate__(self, saved: tuple[int, dict[str, Any]]) -> None:
        if saved[0] > FORMAT:
            raise InvalidArgumentError(
                f"this {type(self).__name__} was saved in format {saved[0]}, by a later tabufolio; "
                f"this one reads up to format {FORMAT}"
            )
        self._restore(saved[1])
