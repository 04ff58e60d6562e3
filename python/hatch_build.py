"""Builds the Java side into the package. A source distribution already holds it."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JavaBuild(BuildHookInterface):  # type: ignore[misc, unused-ignore]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout, app = Path(self.root).parent, Path(self.root, "src/memdet/_app")
        if (checkout / "pom.xml").exists():
            subprocess.run([checkout / "memdet", "--version"], check=True)
            shutil.rmtree(app, ignore_errors=True)
            shutil.copytree(checkout / "target/app/lib", app / "lib")
            for file in ("target/app/java.options", "LICENSE", "NOTICE"):
                shutil.copy(checkout / file, app)
        elif not app.exists():
            raise RuntimeError("Build this package inside a whole checkout of Memdet.")
