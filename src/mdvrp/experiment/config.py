"""Reads an experiment's YAML files, and holds them against the schema."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from mdvrp.errors import InputError, suggest
from mdvrp.experiment.layout import MAIN_EXPERIMENT, RESERVED_NAMES
from mdvrp.files import PathLike, read_text

Config = dict[str, Any]
# From a path of keys to the file and line that set it, for the messages of later checks.
Locate = Callable[..., str]
_DEFAULTS = {"format": 1, "gaps_against": "paper", "significance": 0.05}


class _Loader(yaml.SafeLoader):
    """Plain YAML lets the last of two equal keys win in silence."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key '{key.value}' appears twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def load_config(
    root: Path, overlays: Sequence[PathLike] = (), overrides: Mapping[str, Any] | None = None
) -> tuple[Config, Locate]:
    """config/config.yaml, under what Snakemake read from `--configfile` (the overlays) and `--config`."""
    base = root / "config" / "config.yaml"
    paths = [base, *map(Path, overlays)]
    documents = [_read_yaml(path) for path in paths]
    config: Config = dict(_DEFAULTS)
    for document in documents:
        config = _merge(config, _normalise(document))
    config = _merge(config, _typed(_normalise(overrides or {}), config))
    # An experiment of its own must never overwrite the paper's.
    is_main = paths[-1].resolve() == base.resolve()
    config.setdefault("name", MAIN_EXPERIMENT if is_main else re.sub(r"[^\w.+-]+", "-", paths[-1].stem).strip(".+-"))

    schema = _read_yaml(root / "workflow" / "schemas" / "config.schema.yaml")
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        keys, problem = _explain(error)
        raise InputError(f"{_locate(paths, keys)}: {problem}")
    if config["name"] in RESERVED_NAMES:
        raise InputError(f"{_locate(paths, ['name'])}: an experiment cannot be named '{config['name']}'.")
    return {key: value for key, value in config.items() if value is not None}, lambda *keys: _locate(paths, list(keys))


def _read_yaml(path: Path) -> Config:
    try:
        document = yaml.load(read_text(path), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: this is not valid YAML: {error.problem}.") from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid YAML: {error}.") from error
    if not isinstance(document, dict | None):
        raise InputError(f"{path}: a config must be a set of 'key: value' lines.")
    return document or {}


def _normalise(value: Any) -> Any:
    """YAML reads 1e-3 as text, 3.0 as no whole number, and .nan as a number that passes every bound."""
    if isinstance(value, Mapping):
        return {str(key): _normalise(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_normalise(item) for item in value]
    if isinstance(value, str) and re.fullmatch(r"[+-]?\d+(\.\d*)?[eE][+-]?\d+", value):
        value = float(value)
    if isinstance(value, float):
        return str(value) if not math.isfinite(value) else int(value) if value.is_integer() else value
    return value if isinstance(value, str | int | None) else str(value)


def _typed(value: Any, in_files: Any = None) -> Any:
    """Snakemake leaves the numbers as text in `--config "seeds=[1, 2]"`."""
    if value == in_files:
        return value
    if isinstance(value, dict):
        known = in_files if isinstance(in_files, dict) else {}
        return {key: _typed(item, known.get(key)) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?|true|false", value):
        return _normalise(yaml.safe_load(value))
    return value


def _merge(base: Config, overlay: Config) -> Config:
    """As Snakemake does: dictionaries merge, and anything else is replaced."""
    merged = dict(base)
    for key, value in overlay.items():
        both = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _merge(merged[key], value) if both else value
    return merged


def _explain(error: Any) -> tuple[list[Any], str]:
    keys = list(error.absolute_path)
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        unknown = next(key for key in error.instance if key not in known)
        return [*keys, unknown], f"unknown key '{unknown}'. {suggest(unknown, known)}"
    if error.validator == "pattern":
        return keys, f"{error.instance!r} is not {error.schema['description']}."
    if error.validator == "const":
        return keys, f"format {error.instance!r} is not known to this version of mdvrp."
    return keys, f"{error.message}."


def _locate(paths: list[Path], keys: list[Any]) -> str:
    """The last file that sets the key, or most of its path."""
    depth, place = 0, str(paths[-1])
    for path in paths:
        node = yaml.compose(read_text(path), yaml.SafeLoader)
        for reached, key in enumerate(keys, start=1):
            if isinstance(node, yaml.MappingNode):
                marked, node = next(((name, item) for name, item in node.value if name.value == key), (None, None))
            elif isinstance(node, yaml.SequenceNode) and isinstance(key, int) and key < len(node.value):
                marked = node = node.value[key]
            else:
                break
            if marked is not None and reached >= depth:
                depth, place = reached, f"{path}, line {marked.start_mark.line + 1}"
    return f"{place}, {'.'.join(map(str, keys))}" if keys else place
