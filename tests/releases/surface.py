"""What a release offers to Python programs and to bookmarks, one promise to a line.

This imports nothing of the project by name, so it can describe any release.
"""

import ast
import inspect
import re
from importlib import import_module
from pkgutil import resolve_name

from django.conf import settings
from django.db import models
from django.urls import URLResolver, get_resolver

PACKAGES = ("accesstariff", "carriers", "billing", "audits")
PUBLIC = {"models", "services", "selectors"}
Parameter = inspect.Parameter


def offered():
    lines = [f"address {address}" for address in addresses()]
    for module, path in _modules():
        lines.append(f"module {module}")
        if PUBLIC & set(module.split(".")) and ".terms." not in module:  # a tariff has terms for services
            lines += _names(import_module(module), ast.parse(path.read_text()))
    return sorted(set(lines))


def addresses(patterns=None, prefix="/"):
    """Of every page outside the API, with `<>` for each of its parameters."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[^>]+>", "<>", str(pattern.pattern)).strip("^$")
        if address.startswith("/api/"):
            continue
        if isinstance(pattern, URLResolver):
            yield from addresses(pattern.url_patterns, address)
        else:
            yield address


def faults(released):
    """The released promises that today's code does not keep."""
    answering = set(addresses())  # with those that lead on to a page that moved
    for line in released:
        kind, subject, *parameters = line.split()
        if kind == "address":
            is_kept = subject in answering
        else:
            is_kept = _is_there(subject, parameters if kind == "call" else None)
        if not is_kept:
            yield line


def takes(function, released):
    """Whether every call that fitted the released parameters still fits."""
    signature = inspect.signature(function)
    names = [word.rstrip("=") for word in released]
    positional = names[: names.index("*")] if "*" in names else names
    named = [name for name in names if name != "*"]
    required = [word for word in released if word != "*" and not word.endswith("=")]
    if list(signature.parameters)[: len(positional)] != positional:
        return False
    try:
        signature.bind(*positional, **dict.fromkeys(named[len(positional) :]))
        signature.bind(**dict.fromkeys(required))
    except TypeError:
        return False
    return True


def _is_there(subject, parameters):
    try:
        found = resolve_name(subject) if ":" in subject else import_module(subject)
    except (ImportError, AttributeError):
        return False
    return parameters is None or takes(found, parameters)


def _modules():
    for package in PACKAGES:
        for path in (settings.BASE_DIR / package).rglob("*.py"):
            parts = path.relative_to(settings.BASE_DIR).with_suffix("").parts
            if "migrations" not in parts:
                yield ".".join(parts).removesuffix(".__init__"), path


def _names(module, tree):
    defined = {*_defined_in(tree), *getattr(module, "__all__", ())}
    for name in (name for name in defined if not name.startswith("_")):
        value = getattr(module, name)
        yield _line(f"{module.__name__}:{name}", value)
        if inspect.isclass(value) and value.__module__ == module.__name__:
            [body] = [node for node in tree.body if getattr(node, "name", "") == name]
            for member in _defined_in(body):
                if not member.startswith("_") and member != "Meta" and hasattr(value, member):
                    yield _line(f"{module.__name__}:{name}.{member}", getattr(value, member))


def _defined_in(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (each.id for each in ast.walk(target) if isinstance(each, ast.Name))


def _line(subject, value):
    is_ours = getattr(value, "__module__", "").startswith(PACKAGES)
    is_plain_class = inspect.isclass(value) and not issubclass(
        value, models.Model | models.Choices | Exception
    )
    if not (is_ours and (is_plain_class or inspect.isroutine(inspect.unwrap(value)))) or not callable(value):
        return f"name {subject}"
    words = []
    for parameter in inspect.signature(value).parameters.values():
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            continue
        if parameter.kind is Parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(parameter.name + ("" if parameter.default is Parameter.empty else "="))
    return " ".join(["call", subject, *words])
