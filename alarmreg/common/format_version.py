"""What a file that outlives an installation says of its own format."""

from importlib.metadata import version

from pydantic import BaseModel, Field, PositiveInt

from alarmreg.common.errors import InputError


def release() -> str:
    return version("alarmreg")


class FormatHeader(BaseModel):
    """The two fields that every format has, now and later, so that they can be read before the rest."""

    format: PositiveInt
    release: str = Field(pattern=r"^[\w.+!-]{1,40}$")  # of the alarmreg that wrote it

    def check_readable(self, what: str, *, newest: int) -> None:
        if self.format > newest:
            raise InputError(
                f"{what} has format {self.format}, and alarmreg {release()} reads only up to format {newest}. "
                f"Use alarmreg {self.release} or later."
            )
