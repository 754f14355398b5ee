"""Reading YAML. It is apart from `settings`, so that a job need not load the schema's checker."""

from pathlib import Path
from typing import Any

import yaml

from latticestats.errors import InputError

Loader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_yaml(path: Path, loader: Any = Loader) -> Any:
    try:
        with path.open("rb") as file:
            return yaml.load(file, loader)
    except yaml.reader.ReaderError:
        raise InputError(f"{path.name} is not plain text; save it as UTF-8") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path.name} is not valid YAML: {' '.join(str(error).split())}") from None
