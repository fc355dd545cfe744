"""The kinds that a spec may use: the built-in ones, and those of the Python files that it names."""

import importlib.util
import sys
import traceback
from pathlib import Path
from types import ModuleType

from sapflow.analyses.kinds import DESIGNS, OUTPUTS
from sapflow.derive.kinds import ENDPOINTS, VARIABLES
from sapflow.findings import Finding, InputError, spec_error
from sapflow.spec.load import Kinds
from sapflow.spec.options import Kind


def load_kinds(folder: Path, plugins: list[str]) -> Kinds:
    """A plugin adds kinds through dictionaries named VARIABLES, ENDPOINTS and OUTPUTS."""
    tables = {"VARIABLES": dict(VARIABLES), "ENDPOINTS": dict(ENDPOINTS), "OUTPUTS": dict(OUTPUTS)}
    for plugin in plugins:
        module = _import(folder / plugin, plugin)
        if not any(hasattr(module, name) for name in tables):
            raise spec_error(f"plugin '{plugin}' defines none of {', '.join(tables)}", plugin)
        for name, table in tables.items():
            for key, kind in getattr(module, name, {}).items():
                if not isinstance(kind, Kind):
                    raise spec_error(f"in plugin '{plugin}', {name}['{key}'] must be Kind(options, function)", plugin)
                if any(key in other for other in tables.values()):
                    raise spec_error(f"plugin '{plugin}' defines the kind '{key}', which already exists", plugin)
                table[key] = kind
    return Kinds(tables["VARIABLES"], tables["ENDPOINTS"], tables["OUTPUTS"], DESIGNS)


def _import(path: Path, plugin: str) -> ModuleType:
    found = importlib.util.spec_from_file_location(f"sapflow_plugin_{path.stem}", path)
    if found is None or found.loader is None or not path.is_file():
        raise spec_error(f"there is no Python file {path}", plugin)
    module = sys.modules[found.name] = importlib.util.module_from_spec(found)
    try:
        found.loader.exec_module(module)
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == found.origin]
        where = f"{path} line {lines[-1]}" if lines else str(path)
        raise InputError(Finding("plugin", f"{type(error).__name__}: {error}", where)) from None
    return module
