"""A worker compiles the report's templates while the rules run. Jinja takes them only for the very same source."""

from contextlib import suppress

from jinja2.bccache import Bucket, FileSystemBytecodeCache

from reportgen.report.templates import Templates


class ReadOnly(FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: Bucket) -> None:
        """The folder goes with its worker."""


def compile_into(folder: str) -> None:
    templates = Templates()
    templates.environment.bytecode_cache = FileSystemBytecodeCache(folder)
    with suppress(OSError):  # whoever misses one compiles it
        for name in (name for name in templates.files if name.startswith("report/")):
            templates.environment.get_template(name)


def take_from(folder: str, templates: Templates) -> None:
    templates.environment.bytecode_cache = ReadOnly(folder)
