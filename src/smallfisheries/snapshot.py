"""The inputs that every result may depend on: the package, the libraries, the data and the assumptions."""

import hashlib
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

from smallfisheries.watch import LIBRARIES, PACKAGE, SETTINGS

# What a build tells its kernels: the stamp of the inputs that it began with, and its facts for the colophon.
EXPECTED, EDITION = "SMALLFISHERIES_INPUTS", "SMALLFISHERIES_EDITION"

_checksums: dict[str, str] = {}


class Snapshot:
    """The inputs at one moment.

    The checksum follows their contents. The stamp moves with every save, so it also shows an edit that
    was undone, which running code may have read.
    """

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.files: dict[Path, tuple[int, ...]] = {}
        settings = (self.root / name for name in SETTINGS)
        for path in (*_files(PACKAGE), *_files(self.root / "data"), *settings):
            with suppress(OSError):
                status = path.stat()
                self.files[path] = (status.st_mtime_ns, status.st_ctime_ns, status.st_size)
        self.libraries = sorted(path.name for folder in LIBRARIES for path in folder.glob("*.*-info"))
        self.stamp = hashlib.sha256(repr([self.files, self.libraries]).encode()).hexdigest()

    def changed(self) -> list[str]:
        """What has been saved, added or removed since."""
        now = Snapshot(self.root)
        files = {str(path) for path, _ in self.files.items() ^ now.files.items()}
        return sorted(files | {*self.libraries} ^ {*now.libraries})

    def checksum(self) -> str:
        if self.stamp not in _checksums:
            total = hashlib.sha256(repr([self.libraries, sys.version, platform.machine()]).encode())
            for path in self.files:
                name = path.relative_to(PACKAGE if path.is_relative_to(PACKAGE) else self.root)
                with suppress(OSError):  # A file that has gone shows in `changed`.
                    total.update(name.as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
            _checksums[self.stamp] = total.hexdigest()
        integrator = os.environ.get("SMALLFISHERIES_ENGINE", "")
        return hashlib.sha256((_checksums[self.stamp] + integrator).encode()).hexdigest()

    def drop_old_bytecode(self) -> None:
        """Python trusts bytecode if the source has the same size and was saved in the same second."""
        for source, (_, saved, _) in self.files.items():
            if source.suffix == ".py":
                with suppress(OSError):
                    compiled = Path(cache_from_source(str(source)))
                    if compiled.stat().st_mtime_ns <= saved:
                        compiled.unlink()


def _files(folder: Path) -> Iterator[Path]:
    """Without bytecode, and without the locks and backups that editors leave while a file is open."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__" and name[0] != ".")
        yield from (Path(parent, name) for name in sorted(files) if name[0] not in ".~#" and name[-1] != "~")
