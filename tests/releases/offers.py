"""What the code on the import path offers: a release's for `make.py`, today's for the tests."""

import inspect
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

from django.core.management import get_commands, load_command_class
from django.db.models import Model
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

OURS = ("hospital_control.", "apps.")
PLAIN_DEFAULTS = (bool, int, float, str, type(None))


def routes(resolver=None, prefix="/"):
    """Each address, without the names of its parts, which no caller sees."""
    found = set()
    for each in (resolver or get_resolver()).url_patterns:
        address = prefix + re.sub(r":\w+>", ">", str(each.pattern))
        found |= routes(each, address) if isinstance(each, URLResolver) else {address}
    return found


def operations():
    """For each, what callers may rely on, and what it demands of them."""
    schema = SchemaGenerator().get_schema(public=True)
    found = {}
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            facts = [f"takes ?{each['name']}" for each in operation.get("parameters", [])]
            bodies = {"takes": operation.get("requestBody", {})} | {
                f"gives {status}": answer
                for status, answer in operation["responses"].items()
                if status.startswith("2")
            }
            for verb, body in bodies.items():
                for content in body.get("content", {}).values():
                    facts += _fields(content["schema"], f"{verb} ", schema["components"]["schemas"])
            found[f"{method.upper()} {path}"] = sorted(set(facts))
    return found


def _fields(shape, at, components):
    if "$ref" in shape:
        yield from _fields(components[shape["$ref"].rpartition("/")[2]], at, components)
    for part in (*shape.get("allOf", []), *shape.get("oneOf", [])):
        yield from _fields(part, at, components)
    if "type" in shape:
        yield f"{at}: {shape['type']}"
    if shape.get("nullable"):
        yield f"{at}: null"
    if at.startswith("takes"):
        yield from (f"{at}: {value!r}" for value in shape.get("enum", []))
        yield from (f"{at}.{name}: required" for name in shape.get("required", []))
    if "items" in shape:
        yield from _fields(shape["items"], f"{at}[]", components)
    for name, field in shape.get("properties", {}).items():
        yield from _fields(field, f"{at}.{name}", components)


def frames(listener, change_something):
    """The keys of each type of frame. The listener's inbox must hold a notification."""
    found = {}
    while not {"notification", "heartbeat", "changed"} <= found.keys():
        frame = listener.frame(60)
        if frame["type"] == "heartbeat" and "changed" not in found:
            change_something()
        found[frame["type"]] = sorted(frame)
    return found


def commands():
    """Each with its arguments. Those in brackets may be left out."""
    found = {}
    for name, app in get_commands().items():
        if app.startswith(OURS):
            parser = load_command_class(app, name).create_parser("hospital-control", name)
            found[name] = [
                (word if each.required else f"[{word}]") + ("" if each.nargs == 0 else "=")
                for each in parser._actions
                for word in each.option_strings or [each.dest]
            ]
    return found


def settings():
    """The environment's variables, and the names that a user's settings module can build on."""
    installed = import_module("hospital_control.settings.installed")
    source = "".join(each.read_text() for each in Path(installed.__file__).parent.glob("*.py"))
    variables = re.findall(r'"(HC_[A-Z_]+|DATABASE_URL|REDIS_URL)"', source)
    names = re.findall(r"\b([A-Z][A-Z_]+) :?= ", source)
    return {f"${each}" for each in variables} | set(names)


def tasks():
    app = import_module("hospital_control.celery").app
    app.loader.import_default_modules()
    return {n: parameters(each.run) for n, each in app.tasks.items() if not n.startswith("celery.")}


def members(cls):
    """The public methods, properties and choices that we gave a class."""
    own = [vars(each) for each in cls.__mro__ if each.__module__.startswith(OURS)]
    return sorted(
        name
        for name, value in {name: value for each in own for name, value in each.items()}.items()
        if not name.startswith("_") and _is_written_by_us(value)
    )


def _is_written_by_us(value):
    function = getattr(value, "fget", None) or getattr(value, "func", None) or value
    function = getattr(function, "__func__", function)
    return isinstance(value, Enum) or (
        inspect.isfunction(function) and function.__module__.startswith(OURS)
    )


def parameters(thing):
    """A signature without its types, or None where it is not called or Django decides how."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Model | Enum)):
        return None
    try:
        signature = inspect.signature(thing)
    except ValueError:
        return None
    marks = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": ":"}
    return [
        marks.get(each.kind.name, "") + each.name + _default(each.default)
        for each in signature.parameters.values()
    ]


def _default(value):
    if value is inspect.Parameter.empty:
        return ""
    return f"={value!r}" if type(value) in PLAIN_DEFAULTS else "="


def broken_calls(before, now):
    """The parameters that would make a call that worked before fail now, or mean something else."""
    if before is None:
        return []
    if now is None:
        return ["cannot be called"]
    names = {_name(each): each for each in now}
    takes_any_name = any(each.startswith("**") for each in now)
    broken = []
    for place, old in enumerate(before):
        new = names.get(_name(old))
        if old.startswith("*"):
            is_kept = any(each.count("*") == old.count("*") for each in now)
        elif new is None:
            takes_its_place = any(re.match(r"\*\w", each) for each in now[: place + 1])
            is_kept = takes_any_name and (old.startswith(":") or takes_its_place)
        else:
            keeps_place = old.startswith(":") or (now.index(new) == place and new[0] != ":")
            is_kept = keeps_place and ("=" not in old or new.lstrip(":") == old.lstrip(":"))
        if not is_kept:
            broken.append(f"{old} is now {new or 'gone'}")
    added = names.keys() - set(map(_name, before))
    return broken + [f"{each} is new and required" for each in added if _is_required(names[each])]


def _name(parameter):
    return parameter.lstrip(":").partition("=")[0]


def _is_required(parameter):
    return "=" not in parameter and not parameter.startswith("*")


def broken_flags(before, now):
    """The arguments that are gone, or that must now be given."""
    kept = {*now, *(re.sub(r"[\[\]]", "", each) for each in now)}
    demanded = [each for each in now if not each.startswith("[") and each not in before]
    return [f"{each} is gone" for each in before if each not in kept] + demanded


def broken_promises(before, now):
    """The facts of an operation that a caller relied on, and the new ones that would trip it."""
    known = {each.rpartition(":")[0] for each in before}

    def is_burden(fact):
        return fact.endswith(": required") or (fact.startswith("gives") and fact.endswith(": null"))

    def is_about_the_known(fact):
        field = fact.rpartition(":")[0]
        return (field.rpartition(".")[0] if fact.startswith("takes") else field) in known

    return [f"no longer {each}" for each in before if each not in now and not is_burden(each)] + [
        f"now {each}"
        for each in now
        if each not in before and is_burden(each) and is_about_the_known(each)
    ]
