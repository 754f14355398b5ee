import json
import os
import re
from pathlib import Path

import latticestats
from latticestats.errors import InputError
from latticestats.reading.options import TABLES
from support import console, settings, tracking
from support.results import PAPERS
from support.tracking import figure, results, script, source

try:
    config.update(settings.load(config))
except InputError as error:
    sys.exit(f"error: {error}")

LIBRARY = Path(latticestats.__file__).parent
LIBRARY = Path(source("src/latticestats")) if Path(source("src")).is_dir() else LIBRARY
PAGE = sorted(map(str, LIBRARY.glob("output/templates/*")))


onstart:
    console.start()


onsuccess:
    console.succeed()


onerror:
    console.fail()
