"""List the public surface. Run as a module, it adds what is new to public_surface.txt."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import siting
from siting.cli import app
from tests.helpers import cli

RECORD = Path(__file__).with_name("public_surface.txt")


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        optional = " optional" if parameter.default is not parameter.empty else ""
        yield f"{name}({parameter.name}){position}{optional}"


def python_names(name, thing):
    yield name
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from python_names(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing) and not issubclass(thing, Exception):
        yield from parameters(name, thing)
        fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        for member in {
            *fields,
            *(key for owner in thing.__mro__ if "siting" in owner.__module__ for key in vars(owner)),
        }:
            if not member.startswith("_"):
                yield from python_names(f"{name}.{member}", getattr(thing, member, None))
    elif inspect.isfunction(thing) or inspect.ismethod(thing):
        yield from parameters(name, thing)


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for option in command.params for flag in option.opts if flag[0] == "-")


def study_keys(node, definitions, path="study", seen=()):
    if (reference := node.get("$ref")) and reference not in seen:
        yield from study_keys(definitions[reference.split("/")[-1]], definitions, path, (*seen, reference))
    for key, value in node.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from study_keys(value, definitions, f"{path}.{key}", seen)
    yield from (f"{path} = {choice}" for choice in node.get("enum", []))
    for choice in [*node.get("anyOf", []), *node.get("oneOf", [])]:
        yield from study_keys(choice, definitions, path, seen)
    for kind in ("additionalProperties", "items"):
        if isinstance(node.get(kind), dict):
            yield from study_keys(node[kind], definitions, f"{path}.*", seen)


def surface():
    schema = json.loads(cli("schema").stdout)
    return {*python_names("siting", siting), *flags(), *study_keys(schema, schema["$defs"])}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), "utf-8")
