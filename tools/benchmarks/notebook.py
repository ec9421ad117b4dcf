"""Results that outlive the run that found them."""

import hashlib
import json
from pathlib import Path
from typing import Any


class Notebook:
    """A JSON file that is written at each entry. A key is anything that its `repr` identifies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.entries: dict[str, Any] = json.loads(path.read_text()) if path.exists() else {}

    def read(self, key: object) -> Any:  # noqa: ANN401
        return self.entries.get(digest(key))

    def write(self, key: object, value: object) -> None:
        self.entries[digest(key)] = value
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".draft")
        draft.write_text(json.dumps(self.entries))
        draft.replace(self.path)


def digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()
